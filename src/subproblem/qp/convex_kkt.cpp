#include "subproblem/qp/convex_kkt.hpp"
#include "methods/pdsqp/knob.hpp"

namespace keel {
namespace {

// After Waechter and Biegler (2006), Algorithm IC.
constexpr double kFirstShift = 1e-4;
constexpr double kSmallestShift = 1e-20;
constexpr double kLargestShift = 1e30;
const double kShiftDecay = KNOB(SD, 0.25);
constexpr double kShiftGrowth = 8;

}  // namespace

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

bool ConvexKkt::raise_shift() {
  if (shift_ > kLargestShift) {
    remembered_shift_ = 0;
    return false;
  }
  if (shift_ > 0) {
    shift_ *= raises_++ < KNOB(NG, 0) ? KNOB(SG, 3) : kShiftGrowth;
  } else if (remembered_shift_ > 0) {
    raises_ = 0;
    shift_ = std::max(kShiftDecay * remembered_shift_, kSmallestShift);
  } else {
    raises_ = 9;
    shift_ = kFirstShift;
  }
  remembered_shift_ = shift_;
  return true;
}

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
  matrix.shift += shift_;
  return matrix;
}

}  // namespace keel
