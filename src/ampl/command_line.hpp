// The arguments of the executable and the environment variable keel_options.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace keel::ampl {

struct Setting {
  std::string name;
  std::string value;
};

struct CommandLine {
  enum class Action { kSolve, kShowUsage, kShowVersion, kListOptions };

  Action action = Action::kSolve;
  std::string path;
  bool called_by_ampl = false;
  std::vector<Setting> settings;  // a later one overrides an earlier one
};

// `environment` may be null. Throws std::runtime_error for an unknown flag or a missing model.
CommandLine parse_command_line(std::span<char* const> arguments, const char* environment);

void print_usage();
void print_options();

}  // namespace keel::ampl
