// S2QP: a trust-region SQP method with second derivatives on the l1 penalty function.
// Gould and Robinson, A second derivative SQP method: local convergence, 2008.
#pragma once

#include "methods/method.hpp"

namespace keel {

extern const MethodEntry kS2qp;

}  // namespace keel
