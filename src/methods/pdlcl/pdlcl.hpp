// The primal-dual l1 linearly constrained Lagrangian method: Gill and Robinson (2010), section 5.2.
#pragma once

#include "methods/method.hpp"

namespace keel {

extern const MethodEntry kPdLcl;

}  // namespace keel
