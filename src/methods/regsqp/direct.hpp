// RegSQP with factorizations, for any problem.
#pragma once

#include "methods/method.hpp"

namespace keel {

std::unique_ptr<Method> make_direct_regsqp(const Environment& environment);

}  // namespace keel
