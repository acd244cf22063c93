// The derivative of a solution along a shift that presses on weakly active bounds.
//
// Such a bound may push back, but not pull. With a_k its outward gradient and v_k the response of
// (dx, dy) to the force a_k, the step becomes step - sum lambda_k v_k, where
//
//     lambda_k >= 0,    a_k'dx <= its shift,    and one of the two holds with equality.
#pragma once

#include "analysis/active_kkt.hpp"
#include "analysis/tableau.hpp"

namespace keel {

// `step` holds (dx, dy) with the `weak` bounds left out, and is corrected, including dy for the
// weak rows. Returns dz for the weak variables that are pressed on. An empty shift is zero, and
// `room` takes m values. If no bound is pressed on, nothing is allocated. Throws an Error if no
// step fits.
Combination press_on_weak_bounds(const Linearization& at, const BoundList& weak, ActiveKkt& kkt,
                                 View variable_shift, View constraint_shift, Span room, Span step);

}  // namespace keel
