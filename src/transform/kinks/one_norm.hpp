// The loss l1, which adds sqrt(w) |r| to f for each residual r with the weight w.
//
// The fit has lifted every residual to a row r(x) - p = 0, and has added nothing to f. This makes
// the row r(x) - p + q = 0, with p, q >= 0 at the cost sqrt(w) (p + q).
#pragma once

#include "transform/reformulation.hpp"

namespace keel {

std::unique_ptr<Reformulation> reformulate_one_norm(const Problem& problem, Context& context);

}  // namespace keel
