// Stabilized SQP, made globally convergent by inexact restoration. Fernández, Pilotta and Torres,
// An inexact restoration strategy for the globalization of the sSQP method, 2011.
#pragma once

#include "methods/method.hpp"

namespace keel {

extern const MethodEntry kSsqpIr;

}  // namespace keel
