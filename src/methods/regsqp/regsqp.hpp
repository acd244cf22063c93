// Arreckx and Orban, A regularized factorization-free method for equality-constrained
// optimization, 2016.
#pragma once

#include "methods/method.hpp"

namespace keel {

extern const MethodEntry kRegSqp;

}  // namespace keel
