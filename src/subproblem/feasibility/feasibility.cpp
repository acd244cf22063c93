// With no objective and no estimate, the augmented Lagrangian is |r|^2 / (2 delta) + mu B. Keeping
// delta near |r| keeps the multipliers r / delta near one, whether or not r goes to zero.
#include "subproblem/feasibility/feasibility.hpp"

#include "subproblem/feasibility/descent.hpp"

namespace keel {
namespace {

// The start is moved inside the bounds by this share of the violation, up to a limit.
constexpr double kMarginShare = 1e-2;
constexpr double kLargestMargin = 1e-4;

// The first and the least share of the merit function that the barrier may hold.
constexpr double kFirstShare = 0.1;
constexpr double kLeastShare = 1e-13;

// A step that the bounds cut below this length shows that the barrier is too weak.
constexpr double kJammed = 0.3;

// delta follows |r| once that is so many times smaller.
constexpr double kDeltaLag = 4;

// The search is stuck after kMostFailures steps in a row that could not be taken, or kPatience that
// do not bring |r| below kProgress times its least.
constexpr int kMostFailures = 4;
constexpr int kPatience = 30;
constexpr double kProgress = 0.99;

// At a minimizer Newton's step promises no more than this share of the merit function. The gradient
// alone could not tell one from the floor of an ill-conditioned valley that leads to feasibility.
constexpr double kSmallDecrement = 1e-8;

void scale_multipliers(Model& model, double factor, Iterate& w) {
  for (double& y : w.y) y = project(factor * y, -1, 1);
  update_lagrangian_gradient(model, w);
}

}  // namespace

Feasibility minimize_violation(Model& model, Context& context, Monitor& monitor, KktSolver& kkt,
                               double enough, Iterate& w) {
  InteriorNewton newton(model, context, kkt);
  ViolationDescent descent(newton);
  Violation violation(model, context.reducer);

  newton.begin(w, std::min(kLargestMargin, kMarginShare * violation.measure(w.c)), 0);
  double delta = newton.violation();
  if (delta == 0) return Feasibility::kFeasible;
  const bool bounded = newton.barrier().size() > 0;
  const double sides = std::max(1, newton.barrier().size());
  double share = kFirstShare;
  fill(w.y, 0);  // the method may have left them infinite
  w.lagrangian_gradient = w.g;
  newton.fit_bound_multipliers(w, share * delta / sides);

  double least = kInfinity;
  for (int failures = 0, idle = 0;;) {
    const double length = newton.violation();
    if (length == 0) return Feasibility::kFeasible;
    if (kDeltaLag * length < delta) {
      scale_multipliers(model, delta / length, w);
      delta = length;
    }
    const double merit = length * length / delta;
    const double mu = bounded ? share * std::min(merit, delta) / sides : 0;
    newton.stay_inside_by(share);
    const ViolationDescent::Outcome outcome = descent.step(w, delta, mu);
    failures = outcome.alpha > 0 ? 0 : failures + 1;
    if (outcome.alpha > 0) {
      const bool finished = monitor.finished(
          w, {outcome.alpha, delta, outcome.rho, bounded ? mu : kNaN, "feasibility"});
      if (finished && monitor.status() != Status::kStalled) return Feasibility::kFinished;
      if (monitor.feasible(monitor.current())) return Feasibility::kFeasible;

      // The monitor sees only the user's units, so progress is judged here.
      idle = newton.violation() < kProgress * least ? 0 : idle + 1;
      if (idle == 0) least = newton.violation();
      if (idle == kPatience) failures = kMostFailures;
    }

    if (violation.measure(w.c) <= enough) return Feasibility::kReduced;
    violation.differentiate(w);
    const double stationarity = violation.stationarity(w);
    const double decrement = outcome.decrement / merit;
    if (stationarity <= Violation::kStationary && decrement <= kSmallDecrement)
      return Feasibility::kMinimal;
    if (failures == kMostFailures) {
      return stationarity <= Violation::kNearlyStationary ? Feasibility::kMinimal
                                                          : Feasibility::kStuck;
    }

    // The barrier weakens once a long step finds little left to gain, and strengthens when the
    // bounds cut a step short.
    if (outcome.alpha > 0 && outcome.limit < kJammed) {
      share = std::min(10 * share, kFirstShare);
    } else if ((decrement <= share && outcome.alpha >= 0.5) || outcome.alpha == 0) {
      share = std::max(std::min(share / 10, share * std::sqrt(share)), kLeastShare);
    }
  }
}

}  // namespace keel
