// A solution with its multipliers and its first and second derivatives, in the user's units.
#pragma once

#include "analysis/linearization.hpp"

namespace keel {

struct StationaryPoint {
  // The model must offer both matrices, and outlive this object.
  StationaryPoint(const Problem& problem, UserModel& model, View x, View multipliers, View typical);

  // out = H dx + J'dy: the change of the Lagrangian's gradient.
  void gradient_change(View dx, View dy, Span out) const;

  // By variable: it is fixed, and some derivative in it was undefined and has become zero.
  std::vector<char> undefined_in;

  bool knows_fixed_block = true;  // the entries of H between two fixed variables

  Linearization at;
  const Pattern& hessian_pattern;
  Vector y;
  Vector g;
  Vector hessian;
};

}  // namespace keel
