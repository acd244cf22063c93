// The option check_derivatives: compares a model's derivatives with differences.
#pragma once

#include "core/context.hpp"
#include "model/model.hpp"
#include "model/problem.hpp"

namespace keel {

// `model` is the bottom of the stack, in the user's units, offering all that `problem` gives; x
// is a point within the bounds where it is defined. Logs what it finds, and throws an Error with
// KEEL_ERROR_ARGUMENT that names the worst entry if a derivative is wrong.
void check_derivatives(Model& model, const Problem& problem, View x, Context& context);

}  // namespace keel
