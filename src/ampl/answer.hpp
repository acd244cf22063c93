// From the solver's result to AMPL's terms.
#pragma once

#include <string>

#include "ampl/sol_file.hpp"
#include "keel/keel.h"

namespace keel::ampl {

// After keel_solve() has returned `status`, an ending.
Answer answer_from(const keel_solver* solver, int status, const NlFile& model,
                   bool acceptable_as_solved);

// Adds a sentence to the first line of the message.
void add_warning(Answer& answer, const std::string& warning);

// When nothing could be solved.
Answer refusal(const std::string& cause);

}  // namespace keel::ampl
