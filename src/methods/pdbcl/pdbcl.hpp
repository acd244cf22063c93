// The primal-dual bound-constrained Lagrangian method: Gill and Robinson (2010), section 5.1.
#pragma once

#include "methods/method.hpp"

namespace keel {

extern const MethodEntry kPdBcl;

}  // namespace keel
