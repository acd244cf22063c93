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

// `step` holds (dx, dy) with the `weak` bounds left out, and is corrected. The change of a weak
// row's multiplier goes into dy. An empty shift is zero, and `room` takes m values. Returns those
// of the weak variables, or nothing, without allocating, if no bound is pressed on. Throws an Error
// if no step fits.
Combination press_on_weak_bounds(const Linearization& at, const BoundList& weak, ActiveKkt& kkt,
                                 View variable_shift, View constraint_shift, Span room, Span step);

}  // namespace keel
