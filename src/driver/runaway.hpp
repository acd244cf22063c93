// Watches for iterates that run away: many in a row lower the objective and lead from the origin.
//
// The ray along which they went is then followed in growing strides. The problem is unbounded if
// the objective passes `unbounded_objective` on it. Far out, rounding alone violates the
// constraints, so the ray need only be feasible up to rounding; the point that is returned is the
// last one that passes the usual test. Iterates that run away without getting any more feasible
// have stalled.
#pragma once

#include <optional>

#include "core/monitor.hpp"
#include "model/scaled_model.hpp"

namespace keel {

class Runaway {
 public:
  Runaway(ScaledModel& model, Context& context, Monitor& monitor);

  void begin_solve() { streak_ = 0; }

  // Takes each iterate in turn, and may end the run as kUnbounded or kStalled. Collective.
  std::optional<Status> verdict(const Iterate& w);

 private:
  bool follow_ray(const Iterate& w);
  bool feasible_up_to_rounding(const Iterate& w);

  ScaledModel& model_;
  Context& context_;
  Monitor& monitor_;
  int streak_ = 0;
  Measures last_;
  Measures first_;  // of the streak, which began at the anchor
  Vector anchor_;   // in the user's units, like the next
  double anchor_f_ = 0;
};

}  // namespace keel
