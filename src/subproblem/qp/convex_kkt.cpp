#include "subproblem/qp/convex_kkt.hpp"

namespace keel {

ConvexKkt::ConvexKkt(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt,
                     Context& context)
    : primal_diagonal(jacobian.columns),
      dual_diagonal(jacobian.rows),
      rhs(jacobian.columns + jacobian.rows),
      solution(rhs.size()),
      hessian_(hessian),
      jacobian_(jacobian),
      kkt_(kkt),
      context_(context) {}

bool ConvexKkt::try_factor(const Qp& qp) {
  context_.check_time();
  return kkt_.factor({shifted(qp), qp.jacobian, primal_diagonal, dual_diagonal}) ==
         Inertia::kCorrect;
}

bool ConvexKkt::factor(const Qp& qp) {
  while (!try_factor(qp)) {
    if (!raise_shift()) return false;
  }
  return true;
}

void ConvexKkt::multiply_hessian(const Qp& qp, View v, Span out) const {
  multiply(hessian_, shifted(qp), v, out);
}

Symmetric ConvexKkt::shifted(const Qp& qp) const {
  Symmetric matrix = qp.hessian;
  matrix.shift += shift();
  return matrix;
}

}  // namespace keel
