// Hands an .nl model to the C ABI and solves it.
#pragma once

#include <vector>

#include "ampl/program_options.hpp"
#include "ampl/sol_file.hpp"

namespace keel::ampl {

// Consumes model.data and model.solver. Throws std::runtime_error when the model or a setting is
// refused. Ctrl-C ends the solve with the best point so far.
Answer solve(NlFile& model, const std::vector<Setting>& settings, const ProgramOptions& options);

}  // namespace keel::ampl
