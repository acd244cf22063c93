#include "subproblem/shift_search.hpp"

#include "subproblem/knob.hpp"

namespace keel {
namespace {

constexpr double kFirstShift = 1e-4;
constexpr double kSmallestShift = 1e-20;
constexpr double kLargestShift = 1e40;
constexpr double kFirstGrowth = 100;
constexpr double kGrowth = 8;
constexpr double kDecay = 3;

}  // namespace

bool ShiftSearch::factor(KktSolver& kkt, KktMatrix matrix, double least) {
  const double own = matrix.hessian.shift;
  const auto works = [&](double rho) {
    rho_ = rho;
    matrix.hessian.shift = own + rho;
    return kkt.factor(matrix) == Inertia::kCorrect;
  };

  // Deep in a nonconvex region the least shift is bound to fail, and is not tried until a smaller
  // one than the last has been seen to do.
  const bool hopeless = streak_ >= KNOB(STREAK, 2) && easy_ < KNOB(EASY, 2);
  if (!hopeless && works(least)) {
    streak_ = easy_ = 0;
    return true;
  }
  ++streak_;
  ++easy_;
  double rho = last_ == 0 ? kFirstShift : std::max(kSmallestShift, last_ / kDecay);
  rho = std::max(rho, kDecay * least);
  for (int tries = 1; !works(rho); ++tries) {
    easy_ = 0;
    rho *= last_ == 0 || tries > KNOB(TRIES, 4) ? kFirstGrowth : kGrowth;
    if (rho > kLargestShift) return false;
  }
  last_ = rho;
  return true;
}

}  // namespace keel
