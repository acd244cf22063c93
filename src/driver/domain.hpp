// Finds a point where the model is defined, for a start where it is not and no point nearby is.
// Users often keep a logarithm or a root defined by a constraint, so the rows that can be evaluated
// are satisfied first. Where the model tells which operations fail, their arguments are then moved
// into their domains. It needs a Jacobian matrix, and so runs on one rank.
#pragma once

#include "driver/plan.hpp"
#include "model/user_model.hpp"

namespace keel {

// Moves x, in the user's units, towards a point that satisfies these rows, and says how that ended.
using RowSolver = std::function<Status(const std::vector<Index>& rows, Span x)>;

// Moves x, which is within the bounds. False if the model is still undefined there.
bool find_defined_point(const Problem& problem, Context& context, UserModel& model,
                        const RowSolver& satisfy, Span x);

}  // namespace keel
