// RegSQP's barrier method from products alone: an inexact Newton step and a funnel line search. It
// takes bounds and inequalities, and runs distributed.
#pragma once

#include "methods/method.hpp"

namespace keel {

std::unique_ptr<Method> make_krylov_regsqp(const Environment& environment);

}  // namespace keel
