// Looks for the cause of a failed solve in the model. Each function returns whether it found one,
// and then leaves a sentence about it in work.finding.
#pragma once

#include "driver/workspace.hpp"

namespace keel {

// Whether a derivative jumps right beside work.w, as that of |x| does at 0. Collective.
bool find_kink(Workspace& work);

// Compares the Jacobian, and the gradient if `with_gradient`, with differences near the best point.
// A distributed model is not checked.
bool find_wrong_derivative(Workspace& work, bool with_gradient);

}  // namespace keel
