// Fletcher's smooth exact penalty method for equality constraints: Estrin, Friedlander, Orban and
// Saunders, Implementing a smooth exact penalty function for equality-constrained nonlinear
// optimization (2018). Numbers of sections and equations in this folder are that paper's.
#pragma once

#include "methods/method.hpp"

namespace keel {

extern const MethodEntry kFletcher;

}  // namespace keel
