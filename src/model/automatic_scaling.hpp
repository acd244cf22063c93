// Chooses the scale factors, from the user's and from the model at the start.
//
// Well-scaled models are left alone: a function is scaled down only when its gradient is above
// 100, and up only when it is tiny both at the start and near it.
#pragma once

#include "core/context.hpp"
#include "core/optimality.hpp"
#include "model/model.hpp"
#include "model/problem.hpp"

namespace keel {

// The factors of the variables, which need no evaluation. `x` is the user's start.
void choose_variable_scaling(const Problem& problem, View x, bool automatic, Scaling& scaling);

// A tiny start alone says nothing of a variable's size, but with huge derivatives it does. Gives
// such variables a factor, scales their entries of the evaluated w.x, and says if there were any.
bool scale_tiny_variables(const Pattern& jacobian, Iterate& w, Scaling& scaling);

// The factors of the objective and the rows. `model` and w have them all at one, and w is
// evaluated. Rescales w to match. Collective.
void choose_function_scaling(const Problem& problem, Model& model, bool automatic,
                             const Reducer& reducer, Iterate& w, Scaling& scaling);

}  // namespace keel
