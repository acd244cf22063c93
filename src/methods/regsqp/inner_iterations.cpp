#include "methods/regsqp/inner_iterations.hpp"

namespace keel {
namespace {

// The first delta makes r / delta this multiple of max(1, |g|), with r no smaller than this.
constexpr double kPull = 10;
constexpr double kSmallResidual = 1e-6;

// Step 2: delta is divided by this. After so many cuts in vain, feasibility is in doubt.
constexpr double kCut = 10;
constexpr int kMostCuts = 5;

// mu is at least this share of the violation, to get the iterates off the bounds.
constexpr double kLeastBarrier = 1e-2;

constexpr double kFirstDamping = 1e-4;
constexpr int kMostFailures = 3;

// Extrapolation takes over at the first share of the violation if the filter agrees, and at the
// second in any case.
constexpr double kEnough = 0.5;
constexpr double kPlenty = 1e-2;

// The merit function counts as minimized when Newton's step promises this share of the penalty, or
// after so many steps.
constexpr double kSmallDecrement = 0.1;
constexpr int kSteps = 10;
constexpr int kCarefulSteps = 50;

}  // namespace

bool clearly_infeasible(const Monitor& monitor, double length) {
  constexpr double kRounding = 1e-12;
  return monitor.current().violation > monitor.tolerance() && length > kRounding;
}

InnerIterations::InnerIterations(InteriorNewton& newton, Monitor& monitor,
                                 const Extrapolation& extrapolation, Direction& direction,
                                 Direction& corrected)
    : newton_(newton),
      monitor_(monitor),
      extrapolation_(extrapolation),
      descent_(newton, direction, corrected),
      estimate_(direction.y.size()) {}

std::optional<Status> InnerIterations::run(Iterate& w, double mu) {
  const double entry = norm2(newton_.residual());
  const bool infeasible = clearly_infeasible(monitor_, entry);
  const bool bounded = newton_.barrier().size() > 0;
  estimate_ = w.y;
  LagrangianDescent::Merit merit{estimate_,
                                 project(norm_inf(newton_.residual()), kSmallResidual, 1) /
                                     (kPull * std::max(1.0, norm_inf(w.g))),
                                 bounded ? std::max(mu, kLeastBarrier * std::min(1.0, entry)) : 0};
  newton_.limit_bound_multipliers(merit.mu, InteriorNewton::kBelievable);
  newton_.fraction = InteriorNewton::kLeastFraction;
  descent_.begin(kFirstDamping);

  for (int count = 1, cuts = 0, failures = 0;; ++count) {
    const double before = norm2(newton_.residual());
    const LagrangianDescent::Outcome outcome = descent_.step(w, merit);
    if (outcome.alpha > 0) {
      const Progress progress{outcome.alpha, merit.delta, outcome.rho, bounded ? merit.mu : kNaN,
                              "inner"};
      if (monitor_.finished(w, progress)) return monitor_.status();
      const double share = norm2(newton_.residual()) / entry;
      if (!infeasible || share <= kPlenty || (share <= kEnough && extrapolation_.admits(w, mu)))
        break;
    } else if (++failures == kMostFailures) {
      return Status::kStalled;
    }
    if (infeasible && minimized(outcome, before * before / merit.delta, count)) {
      if (++cuts > kMostCuts) return Status::kInfeasible;
      merit.delta /= kCut;
    }
  }
  newton_.limit_bound_multipliers(mu, InteriorNewton::kBelievable);
  return std::nullopt;
}

// Constraints that contradict each other only in their last digits have no solution but an
// acceptable one: the minimizer of this merit function. So near feasibility it is pursued in full.
bool InnerIterations::minimized(const LagrangianDescent::Outcome& outcome, double penalty,
                                int count) const {
  if (outcome.alpha == 0) return true;
  if (monitor_.feasible(monitor_.current()) &&
      monitor_.current().violation > monitor_.tolerance()) {
    return monitor_.acceptable(monitor_.current()) || count % kCarefulSteps == 0;
  }
  return outcome.decrement <= kSmallDecrement * penalty || count % kSteps == 0;
}

}  // namespace keel
