// One unit for all variables, where that suits a quasi-Newton method better than their own sizes.
//
// Newton's step is the same in any units. L-BFGS starts from a multiple of the identity, so it
// needs units in which the Hessian's diagonal is even. Variables of one kind often have that as
// they are written, and units from their sizes would only add the scatter of the data.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

// Whether |H_jj| varies less than |H_jj| lengths_j^2, on a logarithmic scale. Variables with no
// length or no curvature are left out, and a few prove nothing.
bool common_unit_is_better(View curvature, View lengths);

// Replaces the lengths by those that are all equal in the user's units, at their geometric mean.
// `factors` take the user's units to the present ones. A length of zero, or one that is more than
// `slack` times off the mean, stays.
void level_lengths(View factors, double slack, Span lengths);

}  // namespace keel
