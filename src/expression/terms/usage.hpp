// What the rows of a model need of its intermediates and groups.
#pragma once

#include <cstdint>
#include <vector>

#include "expression/terms/term_model.hpp"

namespace keel::expression {

// Empties the intermediates and groups that no row depends on, such as those of a second
// objective, so that they cost nothing and add nothing to the Hessian's pattern.
void drop_unused(TermModel& model);

// For each intermediate, whether some row reaches it through a conditional, a minimum or a maximum.
std::vector<bool> find_conditional_intermediates(const TermModel& model);

// For each intermediate, whether it is linear in the model's variables.
std::vector<bool> find_linear_intermediates(const TermModel& model);

// The constraints with no nonlinear term, whatever the file's header says.
std::vector<std::int64_t> find_linear_constraints(const TermModel& model);

}  // namespace keel::expression
