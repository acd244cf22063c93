// The primal-dual SQP method of Gill and Robinson (2010), section 5.3.
#pragma once

#include "methods/method.hpp"

namespace keel {

extern const MethodEntry kPdSqp;

}  // namespace keel
