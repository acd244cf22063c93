// The option check_derivatives: compares a model's derivatives with differences.
#pragma once

#include "core/context.hpp"
#include "model/problem.hpp"

namespace keel {

// x is a point within the bounds where the model is defined. Logs what it finds, and throws an
// Error with KEEL_ERROR_ARGUMENT that names the worst entry if a derivative is wrong. Returns
// false if there was no derivative to check, or one was undefined and could not be checked.
bool check_derivatives(const Problem& problem, View x, Context& context);

// Checks only the Jacobian, and the gradient if `with_gradient`, and logs nothing. `sizes` are the
// typical sizes of the variables. Describes the worst entry, or returns "" if all agree.
std::string wrong_first_derivative(const Problem& problem, View x, View sizes, bool with_gradient,
                                   Context& context);

}  // namespace keel
