#include "subproblem/shift_search.hpp"

namespace keel {
namespace {

constexpr double kFirstShift = 1e-4;
constexpr double kSmallestShift = 1e-20;
constexpr double kLargestShift = 1e40;
constexpr double kFirstGrowth = 100;
constexpr double kGrowth = 8;
constexpr double kDecay = 3;

// Not theirs: growth by the first factor again after so many tries, and the two streaks below.
constexpr int kPatientTries = 4;
constexpr int kLongStreak = 2;
constexpr int kEasyStreak = 2;

}  // namespace

bool ShiftSearch::factor(KktSolver& kkt, const Context& context, KktMatrix matrix, double least) {
  const double own = matrix.hessian.shift;
  const auto works = [&](double rho) {
    context.check_time();
    rho_ = rho;
    matrix.hessian.shift = own + rho;
    return kkt.factor(matrix) == Inertia::kCorrect;
  };

  // Deep in a nonconvex region the least shift is bound to fail, and is not tried until a smaller
  // one than the last has been seen to do.
  const bool hopeless = streak_ >= kLongStreak && easy_ < kEasyStreak;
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
    rho *= last_ == 0 || tries > kPatientTries ? kFirstGrowth : kGrowth;
    if (rho > kLargestShift) return false;
  }
  last_ = rho;
  return true;
}

}  // namespace keel
