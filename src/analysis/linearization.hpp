// The constraints and their Jacobian at one point, in the user's units, with the sizes that make
// statements about them independent of those units.
#pragma once

#include "model/user_model.hpp"

namespace keel {

struct Linearization {
  // `typical` has the typical size of each variable, or is empty. Throws an Error where the model
  // is undefined. The model must outlive this object.
  Linearization(const Problem& given, UserModel& model, View point, View typical);

  const Problem& problem;
  const Pattern& pattern;
  Vector x;
  Vector c;
  Vector jacobian;

  // The size of each variable: its magnitude or its typical size, but no more than the range of
  // its bounds. It is 0 for a fixed variable.
  Vector lengths;
  Vector row_sizes;  // the largest |J_ij| lengths[j] of each row
};

// Throws the Error that says where the model was undefined.
[[noreturn]] void refuse_undefined(const Problem& problem, UserModel& model);

// The bound that a value is nearest to, or beyond.
struct NearestBound {
  NearestBound(double value, double lower, double upper)
      : side(value - lower <= upper - value ? KEEL_LOWER_BOUND : KEEL_UPPER_BOUND),
        bound(side == KEEL_LOWER_BOUND ? lower : upper),
        gap(std::min(value - lower, upper - value)) {}

  int side;
  double bound;
  double gap;  // negative beyond the bound, and infinite if there is none
};

NearestBound nearest_variable_bound(const Linearization& at, Index j);
NearestBound nearest_row_bound(const Linearization& at, Index i);

}  // namespace keel
