// A mode of the benchmark program. To add one, put a file in this folder that defines
//
//     const Mode kMine("mine", "what it measures", run);
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace keel::bench {

struct Settings {
  std::vector<std::string> operands;  // the words after the mode's name that are not options
  std::string options;                // for Keel, as "name=value name=value"
  std::filesystem::path output = "build/bench";  // exists when a mode runs
  bool quick = false;                            // small sizes, to see that the mode works
  int timeout = 120;                             // seconds for one solve
};

struct Mode {
  // Returns false if an answer of Keel's was wrong where the figures need it to be right.
  using Run = bool (*)(const Settings&);

  Mode(const char* name, const char* summary, Run run) noexcept
      : name(name), summary(summary), run(run), next(first) {
    first = this;
  }

  static inline const Mode* first = nullptr;
  const char* name;
  const char* summary;
  Run run;
  const Mode* next;
};

}  // namespace keel::bench
