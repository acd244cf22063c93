// A point in the user's units.
#pragma once

#include "driver/workspace.hpp"

namespace keel {

struct Result {
  explicit Result(const Problem& problem);

  // The multipliers of fixed variables are left zero.
  void take(const Problem& problem, const Monitor::Record& record);

  // The same from an iterate of the scaled model.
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

 private:
  void finish(const Bounds& bounds, const char* found_by);
};

}  // namespace keel
