// A TestProblem from an AMPL file, so that both solvers call the same functions.
#pragma once

#include <filesystem>

#include "problems/test_problem.hpp"

namespace keel::bench {

// A bad file ends the process.
test::TestProblem read_problem(const std::filesystem::path& path);

// The .nl file itself or, for an .nl.gz file, an unpacked copy that lives as long as this.
class UnpackedFile {
 public:
  UnpackedFile(const std::filesystem::path& path, const std::filesystem::path& scratch_folder);
  ~UnpackedFile();
  UnpackedFile(const UnpackedFile&) = delete;
  UnpackedFile& operator=(const UnpackedFile&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  bool is_copy_;
};

}  // namespace keel::bench
