// A primal-dual point, with the model's values there. The Lagrangian is f + y'c + z'x everywhere
// in src/, so the multipliers of the bounds are z = -lagrangian_gradient and need no storing.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

// Assignment between iterates of one model allocates nothing, and std::swap is constant time.
struct Iterate {
  Vector x;
  Vector y;
  double f = 0;
  Vector c;
  Vector g;
  Vector jacobian;             // values in the model's pattern; empty when it has only products
  Vector lagrangian_gradient;  // g + J'y
};

// Infinite bounds are +-kInfinity. Equal row bounds make an equation, whose value need not be 0.
struct Bounds {
  Vector lower;
  Vector upper;
  Vector row_lower;
  Vector row_upper;
};

}  // namespace keel
