#include "driver/guarded_run.hpp"

#include "driver/restoration.hpp"
#include "subproblem/curvature/negative_curvature.hpp"

namespace keel {
namespace {

// A run gives up when it has been brought back to a feasible point so many times.
constexpr int kMostRestorations = 4;

// A saddle is a solution too. It is returned if leaving it takes more than kEscapeIterations, or
// leads to another one kMostEscapes times.
constexpr std::int64_t kEscapeIterations = 500;
constexpr int kMostEscapes = 5;

// Multipliers this many times the gradient, after slow convergence, are taken not to exist. The
// look beyond such a point moves x by this share of its size.
constexpr double kUnboundedMultipliers = 1e3;
constexpr double kLookBeyond = 1e-2;

// A method that must begin afresh after a change of units is interrupted only if they are off by
// this much more.
constexpr double kRestartPatience = 100;

class GuardedRun {
 public:
  GuardedRun(Workspace& work, const MethodEntry& entry)
      : work_(work), monitor_(work.monitor), log_(work.context.log), entry_(entry) {}

  Status run(bool warm);

 private:
  Status run_with_restoration(bool warm);
  Status run_method(Start start);
  void rescale();
  bool needs_restoration() const;
  bool step_off_saddle();
  bool step_beyond_singular_point();
  double objective() const { return work_.w.f / work_.model.scaling().objective; }
  bool has_matrices() const {
    return work_.model.offers().jacobian_matrix && work_.model.offers().hessian_matrix;
  }

  Workspace& work_;
  Monitor& monitor_;
  const Log& log_;
  const MethodEntry& entry_;
  bool moved_ = false;    // the method has taken a step
  bool trusted_ = false;  // its last point needs no look at the curvature
};

Status GuardedRun::run(bool warm) {
  Status status = run_with_restoration(warm);
  for (int count = 0; status == Status::kSolved && count < kMostEscapes; ++count) {
    const bool singular = step_beyond_singular_point();
    if (!singular && (trusted_ || !step_off_saddle())) break;
    log_.write(KEEL_LOG_ITERATIONS,
               singular ? "No multipliers seem to exist at this point: looking beyond it."
                        : "This point is not a minimizer: leaving it along negative curvature.");
    Monitor::Record saddle;
    work_.context.reducer.together([&] { saddle = *monitor_.best(); });
    // A second approach to the same singular point must not count as an escape.
    const double gain = singular ? (saddle.measures.objective - objective()) / 2 : 0;
    monitor_.budget = {.iterations = work_.context.statistics.iterations + kEscapeIterations};
    status = run_with_restoration(true);
    if (status == Status::kUnbounded || status == Status::kIterationLimit) break;
    if (status != Status::kSolved ||
        monitor_.current().objective >= saddle.measures.objective - gain) {
      monitor_.make_best(saddle);
      return Status::kSolved;
    }
  }
  return status;
}

Status GuardedRun::run_with_restoration(bool warm) {
  Restoration restoration(work_);
  Start start{.warm = warm};
  for (int count = 0;; start = {.warm = true, .restored = true}) {
    const Status status = run_method(start);
    const bool gave_up = status == Status::kStalled || status == Status::kInfeasible ||
                         status == Status::kEvaluationFailed;
    if (!gave_up) return status;

    const Status failure = status == Status::kInfeasible ? Status::kStalled : status;
    if (count == kMostRestorations || !needs_restoration()) return failure;
    log_.write(KEEL_LOG_ITERATIONS, entry_.name,
               " cannot reach feasibility: minimizing the violation alone.");
    const Feasibility outcome = restoration.run();
    if (outcome == Feasibility::kFinished) return monitor_.status();
    if (outcome == Feasibility::kStuck) return failure;
    if (outcome == Feasibility::kMinimal) {
      return monitor_.feasible(monitor_.best()->measures) ? failure : Status::kInfeasible;
    }
    if (outcome == Feasibility::kFeasible) ++count;
    log_.write(KEEL_LOG_ITERATIONS, "The violation has fallen: ", entry_.name,
               " goes on from here.");
    fill(work_.w.y, 0);
    work_.w.lagrangian_gradient = work_.w.g;
  }
}

// An acceptable point is a better ending than restoration would lead to. But in tiny units a point
// can be acceptable while a row is off by as much as its own terms.
bool GuardedRun::needs_restoration() const {
  const Measures& best = monitor_.best()->measures;
  return !monitor_.feasible(monitor_.measure(work_.w)) &&
         !(monitor_.acceptable(best) && best.relative_violation < 0.01);
}

Status GuardedRun::run_method(Start start) {
  work_.patience = 1;
  work_.review_units(start.warm ? Workspace::Review::kNow : Workspace::Review::kSoon);
  if (monitor_.finished_at_start(work_.w, entry_.name)) {
    trusted_ = start.warm && !moved_ && !has_matrices();
    if (monitor_.status() != Status::kRescale) return monitor_.status();
    rescale();
  }
  Method& method = work_.method(entry_);
  if (!method.follows_rescaling()) work_.patience = kRestartPatience;
  Status status = method.solve(work_.w, start);
  while (status == Status::kRescale) {
    rescale();
    status = method.solve(work_.w, {.warm = true, .change = &work_.scaler.change()});
  }
  moved_ = true;
  trusted_ = method.ended_convex();
  return status;
}

void GuardedRun::rescale() {
  log_.write(KEEL_LOG_ITERATIONS, "The sizes in the model have changed: rescaling.");
  work_.scaler.apply(work_.w);
  monitor_.remeasure(work_.w);
}

// A bound can touch the feasible set without limiting it, as s >= 0 does where s = x^2. A barrier
// stops at the point of contact with unbounded multipliers, whether or not f falls beyond it. Only
// going on in the same direction can tell it from a cusp.
bool GuardedRun::step_beyond_singular_point() {
  Iterate& w = work_.w;
  if (!work_.model.offers().jacobian_matrix || work_.all_rows_linear() || !monitor_.singular() ||
      norm_inf(w.y) < kUnboundedMultipliers * std::max(1.0, norm_inf(w.g))) {
    return false;
  }
  const View step = work_.remaining_step.step();
  double size = 0;
  for (Index j = 0; j < length(step); ++j)
    size = std::max(size, std::abs(step[j]) / std::max(std::abs(w.x[j]), work_.scaler.typical(j)));
  if (size == 0) return false;

  Iterate beyond = w;
  axpy(kLookBeyond / size, step, beyond.x);
  project(beyond.x, work_.model.bounds().lower, work_.model.bounds().upper);
  fill(beyond.y, 0);
  if (!evaluate(work_.model, beyond) || beyond.f >= w.f) return false;
  w = beyond;
  return true;
}

// Descent leads to a saddle only by symmetry, so where a look is costly and unsure, it is kept for
// a start that was stationary already.
bool GuardedRun::step_off_saddle() {
  Model& model = work_.model;
  if (has_matrices()) {
    return leave_saddle(model, work_.kkt(), work_.room, work_.w);
  }
  return !moved_ && leave_saddle_by_products(model, work_.context.reducer, work_.w);
}

}  // namespace

Status run_guarded(Workspace& work, const MethodEntry& entry, bool warm) {
  ++work.context.statistics.attempts;
  work.origin = work.w.x;
  work.model.unscale_point(work.origin, {});
  if (warm) work.reserve_for_resolves();
  return GuardedRun(work, entry).run(warm);
}

}  // namespace keel
