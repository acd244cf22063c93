// A point in the user's units.
#pragma once

#include "driver/workspace.hpp"

namespace keel {

struct Result {
  explicit Result(const Problem& problem);

  // From an iterate of the scaled model. The multipliers of fixed variables are left zero.
  void take(Workspace& work, const Iterate& w, const char* found_by);

  // The start alone, when nothing could be evaluated.
  void take_unevaluated(const Problem& problem, View start);

  // Evaluates the multipliers of fixed variables. Collective.
  void complete(Workspace& work);

  Vector x;
  Vector y;
  Vector z;
  Vector c;
  const char* method = "";
  bool evaluated = false;
};

}  // namespace keel
