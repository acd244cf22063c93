// The options that the keel executable has besides the library's.
#pragma once

#include <vector>

#include "ampl/command_line.hpp"

namespace keel::ampl {

struct ProgramOptions {
  bool relax_integrality = false;
  bool acceptable_as_solved = false;
  bool fail_on_refusal = false;
};

// Applies these options, and returns the other settings. Throws std::runtime_error for a bad value,
// after applying the good ones.
std::vector<Setting> take_program_options(const std::vector<Setting>& settings,
                                          ProgramOptions& options);

// Lists the library's options and then these.
void print_options();

}  // namespace keel::ampl
