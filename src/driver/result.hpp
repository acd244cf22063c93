// A point in the user's units.
#pragma once

#include "core/monitor.hpp"
#include "model/problem.hpp"

namespace keel {

struct Result {
  explicit Result(const Problem& problem);

  // The multipliers of fixed variables are left zero.
  void take(const Bounds& bounds, const Record& record);

  // The same from an iterate of the scaled model.
  void take(const Bounds& bounds, const Scaling& scaling, const Iterate& w, const char* found_by);

  // The start alone, when nothing could be evaluated.
  void take_unevaluated(const Bounds& bounds, View start);

  // Evaluates the multipliers of the `fixed` variables in the user's model. Collective.
  void complete(Model& user, std::span<const Index> fixed, Iterate& room);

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
