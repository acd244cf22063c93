// Levenberg and Marquardt's method, for residuals with bounds but no constraints.
#pragma once

#include "methods/method.hpp"

namespace keel {

extern const MethodEntry kLm;

}  // namespace keel
