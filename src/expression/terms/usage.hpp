// How the rows of a model use its intermediates.
#pragma once

#include <vector>

#include "expression/terms/term_model.hpp"

namespace keel::expression {

// For each intermediate, whether some row reaches it through a conditional, a minimum or a maximum.
std::vector<bool> find_conditional_intermediates(const TermModel& model);

// For each intermediate, whether it is linear in the model's variables.
std::vector<bool> find_linear_intermediates(const TermModel& model);

}  // namespace keel::expression
