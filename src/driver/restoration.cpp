#include "driver/restoration.hpp"

#include <utility>

#include "linalg/noise.hpp"
#include "subproblem/feasibility/feasibility.hpp"

namespace keel {
namespace {

// The share of the violation at which the method takes over again.
constexpr double kEnough = 1e-2;

// Iterates this many times larger than their typical size have run away.
constexpr double kRunAway = 1e6;

// How a stationary point of the violation is moved. A short move leaves a saddle or a maximum, and
// long ones may leave a local minimum. The move towards zero is for functions such as atan, tanh
// and exp, which are flat far out. Only the first attempt of a solve makes the long moves.
constexpr Restoration::Shake kShakes[] = {
    {.scatter = 1e-2}, {.factor = 0.1}, {.scatter = 1}, {.scatter = 3}};

// A shake has found another minimum if the violation differs by this share. One that has helped is
// repeated. Where there are several minima, the long shakes are repeated too. No shake begins after
// kShakeIterations have gone into them.
constexpr double kClearlyLess = 1e-3;
constexpr int kShakeIterations = 300;

}  // namespace

Feasibility Restoration::run() {
  const Context& context = work_.context;
  work_.review_units(Workspace::Review::kNever);
  if (!return_from_afar()) return Feasibility::kStuck;
  Violation violation(work_.model, context.reducer);
  enough_ = kEnough * std::min(enough_, violation.measure(work_.w.c));
  Feasibility outcome = minimize();

  // With linear rows, a stationary point of the violation is a global minimizer.
  if (outcome != Feasibility::kMinimal || work_.all_rows_linear()) return outcome;
  const bool first_attempt = context.statistics.attempts == 1;
  const std::int64_t last_iteration = context.statistics.iterations + kShakeIterations;
  const Index sizes = length(std::span(kShakes));
  bool several_minima = false;
  for (Index next = 0, count = 0; context.statistics.iterations + count < last_iteration; ++count) {
    Iterate stationary;
    context.reducer.together([&] { stationary = work_.w; });
    const double least = violation.measure(stationary.c);
    context.log.write(KEEL_LOG_ITERATIONS,
                      "The violation is stationary: trying again from another point.");
    outcome = shake(kShakes[next]) ? minimize() : Feasibility::kStuck;
    if (outcome != Feasibility::kMinimal && outcome != Feasibility::kStuck) return outcome;
    const double gain =
        outcome == Feasibility::kStuck ? 0 : 1 - violation.measure(work_.w.c) / least;
    several_minima = several_minima || std::abs(gain) >= kClearlyLess;
    if (gain >= kClearlyLess) continue;
    work_.w = stationary;
    if (!first_attempt || (++next == sizes && !std::exchange(several_minima, false))) break;
    if (next == sizes) next = 1;
  }
  return Feasibility::kMinimal;
}

// A budget is for the method: restoration ends when it stops making progress.
Feasibility Restoration::minimize() {
  Monitor& monitor = work_.monitor;
  Model& model = work_.model;
  monitor.begin_phase();
  const Monitor::Budget budget = std::exchange(monitor.budget, {});
  const Feasibility outcome =
      model.offers().jacobian_matrix
          ? minimize_violation(model, work_.context, monitor, work_.kkt(), enough_, work_.w)
          : minimize_violation_by_products(model, work_.context, monitor, work_.w);
  monitor.budget = budget;
  return outcome;
}

// Where the objective has led the iterates far away, rounding hides the violation's minimizer.
bool Restoration::return_from_afar() {
  Iterate& w = work_.w;
  if (work_.monitor.measure(w).reach <= kRunAway) return true;
  w.x = work_.origin;
  work_.model.scale_point(w.x, {});
  if (!evaluate(work_.model, w)) return false;
  work_.scaler.update(w);
  return true;
}

bool Restoration::shake(const Shake& how) {
  Iterate& w = work_.w;
  const Bounds& bounds = work_.model.bounds();
  for (Index j = 0; j < length(w.x); ++j) {
    if (work_.problem.fixed(j)) continue;
    const double typical = work_.scaler.typical(j);
    const double size = std::abs(w.x[j]) > kZeroShare * typical ? std::abs(w.x[j]) : typical;
    const double move = how.scatter * std::min(size, bounds.upper[j] - bounds.lower[j]) *
                        noise(j, work_.context.statistics.iterations);
    const bool fits = bounds.lower[j] < w.x[j] + move && w.x[j] + move < bounds.upper[j];
    w.x[j] = project(how.factor * w.x[j] + (fits ? move : -move), bounds.lower[j], bounds.upper[j]);
  }
  return evaluate(work_.model, w);
}

}  // namespace keel
