#include "driver/guarded_run.hpp"

#include "linalg/noise.hpp"
#include "subproblem/feasibility.hpp"
#include "subproblem/negative_curvature.hpp"

namespace keel {
namespace {

constexpr int kMostRestorations = 4;
constexpr int kMostEscapes = 5;
constexpr double kAstray = 1e6;  // growth of |x|

// Iterations that minimizing the violation may take even past the method's budget.
constexpr std::int64_t kRestorationBudget = 500;

// A saddle is a solution too, and is returned if leaving it takes more iterations than this.
constexpr std::int64_t kEscapeBudget = 500;

// How far a stationary point of the violation is shaken, relative to |x| unless that is about
// zero, and the share of
// the violation that must then go for the point to count as a saddle.
constexpr double kShake = 1e-2;
constexpr double kAboutZero = 1e-4;
constexpr double kClearlyLess = 1e-3;
constexpr int kMostShakes = 4;

class GuardedRun {
 public:
  GuardedRun(Workspace& work, const MethodEntry& entry, std::int64_t budget)
      : work_(work),
        monitor_(work.monitor),
        log_(work.context.log),
        entry_(entry),
        budget_(budget) {}

  Status run(bool warm);

 private:
  Status run_with_restoration(bool warm);
  Status run_method(bool warm);
  Feasibility restore();
  Feasibility minimize();
  bool shake();
  bool step_off_saddle();
  bool come_home();
  bool has_matrices() const {
    return work_.model.offers().jacobian_matrix && work_.model.offers().hessian_matrix;
  }
  std::int64_t iterations() const { return work_.context.statistics.iterations; }

  Workspace& work_;
  Monitor& monitor_;
  const Log& log_;
  const MethodEntry& entry_;
  std::int64_t budget_;
  bool moved_ = false;    // the method has taken a step
  bool trusted_ = false;  // its last point needs no look at the curvature
};

Status GuardedRun::run(bool warm) {
  Status status = run_with_restoration(warm);
  for (int count = 0; status == Status::kSolved && !trusted_ && count < kMostEscapes; ++count) {
    if (!step_off_saddle()) break;
    log_.write(KEEL_LOG_ITERATIONS,
               "This point is not a minimizer: leaving it along negative curvature.");
    Monitor::Record saddle;
    work_.context.reducer.together([&] { saddle = *monitor_.best(); });
    budget_ = iterations() + kEscapeBudget;
    status = run_with_restoration(true);
    if (status == Status::kUnbounded || status == Status::kIterationLimit) break;
    if (status != Status::kSolved || monitor_.current().objective >= saddle.measures.objective) {
      monitor_.make_best(saddle);
      return Status::kSolved;
    }
  }
  return status;
}

Status GuardedRun::run_with_restoration(bool warm) {
  for (int count = 0;; ++count, warm = true) {
    const Status status = run_method(warm);
    const bool gave_up = status == Status::kStalled || status == Status::kInfeasible ||
                         status == Status::kEvaluationFailed;
    if (!gave_up) return status;

    const Status failure = status == Status::kInfeasible ? Status::kStalled : status;
    if (count == kMostRestorations || monitor_.feasible(monitor_.measure(work_.w)) ||
        monitor_.acceptable(monitor_.best()->measures)) {
      return failure;
    }
    switch (restore()) {
      case Feasibility::kFinished:
        return monitor_.status();
      case Feasibility::kMinimal:
        return monitor_.feasible(monitor_.best()->measures) ? failure : Status::kInfeasible;
      case Feasibility::kStuck:
        return failure;
      case Feasibility::kFeasible:
        log_.write(KEEL_LOG_ITERATIONS, "Found a feasible point: ", entry_.name,
                   " goes on from it.");
        fill(work_.w.y, 0);
        work_.w.lagrangian_gradient = work_.w.g;
    }
  }
}

Status GuardedRun::run_method(bool warm) {
  if (monitor_.finished_at_start(work_.w, entry_.name, budget_)) {
    trusted_ = warm && !moved_ && !has_matrices();
    return monitor_.status();
  }
  Method& method = work_.method(entry_);
  const Status status = method.solve(work_.w, {warm});
  moved_ = true;
  trusted_ = method.ended_convex();
  return status;
}

// A stationary point of the violation may be a saddle of any order, or a maximum. From a point
// nearby, descent returns to a minimizer but leaves the others.
Feasibility GuardedRun::restore() {
  log_.write(KEEL_LOG_ITERATIONS, entry_.name,
             " cannot reach feasibility: minimizing the violation alone.");
  const Reducer& reducer = work_.context.reducer;
  const bool linear = !reducer.any(length(work_.model.linear_rows()) < work_.model.m());
  Feasibility outcome = come_home() ? minimize() : Feasibility::kStuck;
  for (int count = 0; outcome == Feasibility::kMinimal && !linear && count < kMostShakes; ++count) {
    Iterate stationary;
    reducer.together([&] { stationary = work_.w; });
    const double violation = monitor_.measure(stationary).scaled_violation;
    log_.write(KEEL_LOG_ITERATIONS,
               "The violation is stationary: trying again from a point nearby.");
    outcome = shake() ? minimize() : Feasibility::kStuck;
    if (outcome == Feasibility::kFeasible || outcome == Feasibility::kFinished) break;
    if (outcome == Feasibility::kStuck ||
        monitor_.measure(work_.w).scaled_violation > (1 - kClearlyLess) * violation) {
      work_.w = stationary;
      return Feasibility::kMinimal;
    }
  }
  return outcome;
}

// Where the objective has led the iterates far away, rounding hides the violation's minimizer.
bool GuardedRun::come_home() {
  const Reducer& reducer = work_.context.reducer;
  Iterate& w = work_.w;
  if (reducer.norm_inf(w.x) <= kAstray * std::max(1.0, reducer.norm_inf(work_.origin))) return true;
  w.x = work_.origin;
  return evaluate_values(work_.model, w) && evaluate_derivatives(work_.model, w);
}

Feasibility GuardedRun::minimize() {
  monitor_.begin_phase(std::max<std::int64_t>(budget_, iterations() + kRestorationBudget));
  Model& model = work_.model;
  if (!model.offers().jacobian_matrix) {
    return minimize_violation_by_products(model, work_.context, monitor_, work_.w);
  }
  return minimize_violation(model, work_.context, monitor_, work_.kkt(), work_.w);
}

bool GuardedRun::shake() {
  Iterate& w = work_.w;
  const Bounds& bounds = work_.model.bounds();
  for (Index j = 0; j < length(w.x); ++j) {
    if (work_.problem.fixed(j)) continue;
    const double size = std::abs(w.x[j]) > kAboutZero ? std::abs(w.x[j]) : 1;
    const double move =
        kShake * std::min(size, bounds.upper[j] - bounds.lower[j]) * noise(j, iterations());
    const bool fits = bounds.lower[j] < w.x[j] + move && w.x[j] + move < bounds.upper[j];
    w.x[j] += fits ? move : -move;
  }
  return evaluate_values(work_.model, w) && evaluate_derivatives(work_.model, w);
}

// Descent leads to a saddle only by symmetry, so where a look is costly and unsure, it is kept for
// a start that was stationary already.
bool GuardedRun::step_off_saddle() {
  Model& model = work_.model;
  if (has_matrices()) {
    return leave_saddle(model, work_.kkt(), work_.curvature_room, work_.w);
  }
  return !moved_ && leave_saddle_by_products(model, work_.context.reducer, work_.w);
}

}  // namespace

Status run_guarded(Workspace& work, const MethodEntry& entry, bool warm, std::int64_t budget) {
  ++work.context.statistics.attempts;
  work.origin = work.w.x;
  if (warm) work.reserve_for_resolves();
  return GuardedRun(work, entry, budget).run(warm);
}

}  // namespace keel
