#include "subproblem/qp/convex_kkt.hpp"

namespace keel {
namespace {

// After Waechter and Biegler (2006), Algorithm IC. The shift is usually close to the last one, and
// an excess shortens the step, so the growth factor starts small and itself grows.
constexpr double kFirstShift = 1e-4;
constexpr double kSmallestShift = 1e-20;
constexpr double kLargestShift = 1e30;
constexpr double kShiftDecay = 0.3;
constexpr double kFirstGrowth = 2;
constexpr double kAcceleration = 1.3;
constexpr double kLargestGrowth = 10;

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
    shift_ *= growth_;
    growth_ = std::min(kAcceleration * growth_, kLargestGrowth);
  } else if (remembered_shift_ > 0) {
    shift_ = std::max(kShiftDecay * remembered_shift_, kSmallestShift);
    growth_ = kFirstGrowth;
  } else {
    shift_ = kFirstShift;
    growth_ = kLargestGrowth;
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
