// The multipliers of products that the user wrote, from those of a branch.
//
// On a branch, the multiplier of a closed side a = 0 may have either sign. In the user's model it
// is that of a bound, and the product k a b makes up the rest: its multiplier y adds y k b to the
// force on a. At a corner b = 0 too, and no y will do. But one exists at any b > 0, so the point is
// moved by far less than tol.
#pragma once

#include "transform/pairs/pair_problem.hpp"

namespace keel::pairs {

// `original` has the leading parts of `derived` on entry.
void give_product_multipliers(const PairProblem& problem, const Layout& layout,
                              const Result& derived, double tol, Result& original);

}  // namespace keel::pairs
