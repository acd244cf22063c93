#include "subproblem/curvature/shift_search.hpp"

namespace keel {
namespace {

constexpr double kFirstShift = 1e-4;
constexpr double kSmallestShift = 1e-20;
constexpr double kLargestShift = 1e30;

// The shift is usually close to the last one, and an excess shortens the step. So a search begins
// at kDecay times the last shift, and grows by a factor that starts small and itself grows.
constexpr double kDecay = 0.3;
constexpr double kFirstGrowth = 2;
constexpr double kAcceleration = 1.3;
constexpr double kLargestGrowth = 10;

}  // namespace

bool ShiftSearch::raise() {
  if (!(rho_ <= kLargestShift)) {
    last_ = 0;
    return false;
  }
  if (rho_ > 0) {
    rho_ *= growth_;
    growth_ = project(kAcceleration * growth_, kFirstGrowth, kLargestGrowth);
  } else if (last_ > 0) {
    rho_ = std::max(kDecay * last_, kSmallestShift);
    growth_ = kFirstGrowth;
  } else {
    rho_ = kFirstShift;
    growth_ = kLargestGrowth;
  }
  last_ = rho_;
  return true;
}

bool ShiftSearch::factor(KktSolver& kkt, const Context& context, KktMatrix matrix, double least,
                         View weights, Span room) {
  const KktMatrix own = matrix;
  const auto works = [&] {
    context.check_time();
    if (weights.empty()) {
      matrix.hessian.shift = own.hessian.shift + least + rho_;
    } else {
      combine(own.primal_diagonal, least + rho_, weights, room);
      matrix.primal_diagonal = room;
    }
    return kkt.factor(matrix) == Inertia::kCorrect;
  };

  // If even the decayed shift failed last time, no shift at all is bound to fail now.
  rho_ = 0;
  convex_ = !raised_twice_ && works();
  int raises = 0;
  for (bool done = convex_; !done; done = works(), ++raises) {
    if (!raise()) return false;
  }
  raised_twice_ = raises > 1;
  rho_ += least;
  return true;
}

}  // namespace keel
