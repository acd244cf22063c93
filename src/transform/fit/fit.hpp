// A problem with residuals as an ordinary one:
//
//     minimize  f(x) + sum phi_i(r_i(x)) + sum phi_k(t_k)   subject to   c(x),   r_k(x) - t_k = 0,
//
// where k runs over the lifted residuals (form.hpp) and i over the others. Usually none is lifted.
#pragma once

#include "transform/reformulation.hpp"

namespace keel {

// Null if the problem has no residuals.
std::unique_ptr<Reformulation> reformulate_residuals(const Problem& problem, Context& context);

}  // namespace keel
