#include "subproblem/feasibility/restoration.hpp"

#include <utility>

#include "linalg/noise.hpp"
#include "subproblem/feasibility/feasibility.hpp"

namespace keel {
namespace {

// The shares of the violation at which the method takes over again: at once, and if the steps here
// get stuck.
constexpr double kEnough = 1e-2;
constexpr double kEnoughIfStuck = 0.9;

// A shake moves each variable by this share of its size. It is repeated, up to kMostShakes times,
// while the steps from there lower the violation by that share too.
constexpr double kShake = 1e-2;
constexpr int kMostShakes = 10;

}  // namespace

Feasibility Restoration::run(Iterate& w) {
  Violation violation(model_, context_.reducer);
  const double first = violation.measure(w.c);
  Feasibility outcome = minimize(kEnough * first, w);

  // With linear rows, a stationary point of the violation is a global minimizer.
  if (outcome == Feasibility::kMinimal &&
      !context_.reducer.any(length(model_.linear_rows()) < model_.m()))
    return Feasibility::kProven;
  for (int count = 0; count < kMostShakes && outcome == Feasibility::kMinimal; ++count) {
    Iterate stationary;
    context_.reducer.together([&] { stationary = w; });
    const double least = violation.measure(w.c);
    const bool shaken = shake(w);

    // Rows that are linear need not have been marked so.
    if (shaken && model_.offers().jacobian_matrix && w.jacobian == stationary.jacobian) {
      w = stationary;
      return Feasibility::kProven;
    }
    context_.log.write(KEEL_LOG_ITERATIONS,
                       "The violation is stationary: trying again from another point.");
    outcome = shaken ? minimize(kEnough * first, w) : Feasibility::kStuck;
    const bool ended = outcome == Feasibility::kMinimal || outcome == Feasibility::kStuck;
    if (ended && !(violation.measure(w.c) < (1 - kShake) * least)) {
      w = stationary;
      return Feasibility::kMinimal;
    }
  }
  if (outcome == Feasibility::kStuck && violation.measure(w.c) < kEnoughIfStuck * first)
    outcome = Feasibility::kReduced;
  if (outcome == Feasibility::kFeasible || outcome == Feasibility::kReduced) {
    fill(w.y, 0);
    w.lagrangian_gradient = w.g;
  }
  return outcome;
}

// A budget is for the method: restoration ends when it stops making progress.
Feasibility Restoration::minimize(double enough, Iterate& w) {
  monitor_.begin_phase();
  const Monitor::Budget budget =
      std::exchange(monitor_.budget, {.impatient = monitor_.budget.impatient});
  const Feasibility outcome =
      model_.offers().jacobian_matrix
          ? minimize_violation(model_, context_, monitor_, kkt_(), enough, w)
          : minimize_violation_by_products(model_, context_, monitor_, w);
  monitor_.budget = budget;
  return outcome;
}

bool Restoration::shake(Iterate& w) {
  const Bounds& bounds = model_.bounds();
  const Units& units = monitor_.units();
  for (Index j = 0; j < length(w.x); ++j) {
    if (units.fixed(j)) continue;
    const double size = std::max(extent(model_.origins(), w.x, j), units.scaled_typical(j));
    const double move = kShake * std::min(size, bounds.upper[j] - bounds.lower[j]) *
                        noise(j, context_.statistics.iterations);
    const bool fits = bounds.lower[j] < w.x[j] + move && w.x[j] + move < bounds.upper[j];
    w.x[j] = project(w.x[j] + (fits ? move : -move), bounds.lower[j], bounds.upper[j]);
  }
  return evaluate(model_, w);
}

}  // namespace keel
