// Restoration: minimizes the violation alone, for a method that has given up at an infeasible
// point.
#pragma once

#include "driver/workspace.hpp"
#include "subproblem/feasibility/violation.hpp"

namespace keel {

class Restoration {
 public:
  // x becomes factor * x, plus a random move of up to scatter times its size.
  struct Shake {
    double factor = 1;
    double scatter = 0;
  };

  explicit Restoration(Workspace& work) : work_(work) {}

  // Moves work.w. Returns kReduced once the violation is a hundred times below both where this call
  // began and what the last call asked for, so that only a few calls can return it. Collective.
  Feasibility run();

 private:
  Feasibility minimize();
  bool return_from_afar();
  bool shake(const Shake& how);

  Workspace& work_;
  double enough_ = kInfinity;
};

}  // namespace keel
