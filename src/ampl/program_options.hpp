// The options that the keel executable has besides the library's.
#pragma once

#include <vector>

#include "ampl/command_line.hpp"
#include "keel/keel.h"

namespace keel::ampl {

// The library is silent by default, but the executable shows the iteration table.
inline constexpr int kDefaultPrintLevel = KEEL_LOG_ITERATIONS;

struct ProgramOptions {
  bool relax_integrality = false;
  bool acceptable_as_solved = false;
  bool fail_on_refusal = false;
  bool find_dependent_constraints = false;
  bool run_sens = false;
  bool compute_red_hessian = false;
  int n_sens_steps = 1;
};

// Applies these options, and returns the other settings. Throws std::runtime_error for a bad value,
// after applying the good ones.
std::vector<Setting> take_program_options(const std::vector<Setting>& settings,
                                          ProgramOptions& options);

// Lists the library's options and then these, each with its default.
void print_options();

}  // namespace keel::ampl
