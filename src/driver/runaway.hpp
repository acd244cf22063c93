// Proves a problem unbounded long before the iterates get to `unbounded_objective` by themselves.
//
// When many iterations in a row lower the objective and lead away from the origin, the ray along
// which they went is followed in growing strides. The problem is unbounded if the objective passes
// `unbounded_objective` on it. Far out, rounding alone violates the constraints, so the ray need
// only be feasible up to rounding; the point that is returned is the last one that passes the
// usual test.
#pragma once

#include "core/monitor.hpp"
#include "model/model.hpp"

namespace keel {

class Runaway {
 public:
  Runaway(Model& model, Context& context, Monitor& monitor);

  void begin_solve() { streak_ = 0; }

  // Takes each iterate in turn. On a proof, makes its point the monitor's best. Collective.
  bool unbounded(const Iterate& w);

 private:
  bool follow_ray(const Iterate& w);
  bool feasible_up_to_rounding(const Iterate& w, double reach) const;

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  int streak_ = 0;
  double last_f_ = 0;
  double last_reach_ = 0;
  double first_reach_ = 0;
  Vector anchor_;  // x some iterations ago
  double anchor_f_ = 0;
};

}  // namespace keel
