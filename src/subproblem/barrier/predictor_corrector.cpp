#include "subproblem/barrier/predictor_corrector.hpp"

namespace keel {
namespace {

// mu <= kCeiling * (the first mu).
constexpr double kCeiling = 1e3;

// With c = mean(gap * z), mu >= min(kLeastCentring, kFinalPace sqrt(c)) c. The second term makes
// the last steps superlinear.
constexpr double kLeastCentring = 1e-2;
constexpr double kFinalPace = 10;

// mu must not run ahead of the residuals, or the iterates jam at the bounds:
//     mu >= min(of_residual * residual, of_complementarity * mean(gap * z)).
// A shifted step is short, and so reaches no bound however far the solution is. The predictor then
// proves nothing, and mu waits much longer.
struct Brake {
  double of_residual;
  double of_complementarity;
};
constexpr Brake kConvexBrake = {1e-4, 0.2};
constexpr Brake kNonconvexBrake = {1e-1, 0.9};

// Below this violation, a corrected step must descend on the barrier function.
constexpr double kNearlyFeasible = 1e-4;

// Centrality correctors are tried while a step length is below kShortStep, up to so many.
constexpr double kShortStep = 0.7;
constexpr int kMostCorrectors = 2;

// Where the bounds cut kMostBlocked steps in a row below kBlockedStep, the bound multipliers are
// far smaller than they will end, and grow only slowly. mu = mean(gap * z) / kBlockedStep lets
// them catch up.
constexpr int kMostBlocked = 3;
constexpr double kBlockedStep = 0.1;

double reach(const Direction& d) { return d.primal_limit * d.dual_limit; }

}  // namespace

double choose_barrier(double before, double after, double residual, bool convex) {
  const double ratio = std::min(1.0, after / before);
  const double centring =
      std::max(ratio * ratio * ratio, std::min(kLeastCentring, kFinalPace * std::sqrt(before)));
  const Brake brake = convex ? kConvexBrake : kNonconvexBrake;
  return std::max(centring * before,
                  std::min(brake.of_residual * residual, brake.of_complementarity * before));
}

void PredictorCorrector::begin(double mu) {
  mu_ = mu;
  ceiling_ = std::max(1.0, kCeiling * mu);
  blocked_ = 0;
}

void PredictorCorrector::record(double length) {
  blocked_ = length < kBlockedStep ? blocked_ + 1 : 0;
}

void PredictorCorrector::compute(const Iterate& w, double least, double error, Direction& step) {
  const Barrier& barrier = newton_.barrier();
  const View r = newton_.residual();
  if (barrier.size() == 0) {
    newton_.solve(w, r, 0, step);
    return;
  }
  Direction& predictor = room_;
  newton_.solve(w, r, 0, predictor);
  const double residual = std::max(norm_inf(r), newton_.dual_residual(w));
  const double now = barrier.complementarity();
  const double wanted = blocked_ >= kMostBlocked
                            ? now / kBlockedStep
                            : choose_barrier(now, barrier.complementarity_after(predictor),
                                             residual, newton_.convex());
  mu_ = project(wanted, least, ceiling_);
  newton_.stay_inside_by(std::max(mu_, error));

  barrier.aim(mu_, predictor, step);
  newton_.solve_aimed(w, r, mu_, step);
  if (!usable(w, step) || step.primal_limit < predictor.primal_limit / 2)
    newton_.solve(w, r, mu_, step);

  for (int count = 0; count < kMostCorrectors && newton_.convex() &&
                      std::min(step.primal_limit, step.dual_limit) < kShortStep;
       ++count) {
    barrier.recentre(mu_, step, room_);
    newton_.solve_aimed(w, r, mu_, room_);
    if (!usable(w, room_) || reach(room_) <= reach(step)) break;
    std::swap(step, room_);
  }
}

bool PredictorCorrector::usable(const Iterate& w, const Direction& d) const {
  return norm_inf(newton_.residual()) > kNearlyFeasible || newton_.slope(w, d, mu_) < 0;
}

}  // namespace keel
