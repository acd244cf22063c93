// The regularized QP as a trust-region subproblem, whose bounds are all finite. There the shift
// that QpSolver adds to an indefinite Hessian is needed only to find a direction, and may leave the
// step far short of the region's edge. So a shifted solution is extended, along the ray on which
// proximal-point iterations would go on, to the first minimizer of the unshifted objective.
#pragma once

#include "subproblem/qp/qp.hpp"

namespace keel {

class TrustRegionQp {
 public:
  TrustRegionQp(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt, Context& context);

  // Forgets the active set, which is otherwise the next solve's guess.
  void reset();

  bool solve(const Qp& qp);
  View step() const { return solution_.step; }
  View y() const { return solution_.y; }

 private:
  bool find_ray(const Qp& qp);
  double ray_minimizer(const Qp& qp);
  double multiplier(const Qp& qp, Index i, double t) const;

  const Pattern& hessian_;
  const Pattern& jacobian_;
  QpSolver solver_;
  QpSolution solution_;
  QpSolution next_;
  Vector ray_;
  Vector work_;
  Vector rows_;      // c + J step
  Vector rows_ray_;  // J ray
};

}  // namespace keel
