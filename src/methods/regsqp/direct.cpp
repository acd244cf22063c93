// The outer iteration of Arreckx and Orban (2016), with the barrier of their section 7 and a
// funnel line search. Where the search fails, the driver's restoration takes the place of their
// inner iterations.
#include "methods/regsqp/direct.hpp"

#include "methods/regsqp/line_search.hpp"
#include "methods/regsqp/multipliers.hpp"
#include "subproblem/barrier/margin.hpp"
#include "subproblem/barrier/predictor_corrector.hpp"

namespace keel {
namespace {

// The first mu: kColdBarrier from a cold start; after restoration the violation, but at least
// kRestoredBarrier; from a warm start min(kWarmShare * error, kWarmBarrier).
constexpr double kColdBarrier = 0.1;
constexpr double kRestoredBarrier = 1e-4;
constexpr double kWarmShare = 1e-2;
constexpr double kWarmBarrier = 1e-3;

// Stabilized steps are tried after so many jams, before the method asks for restoration.
constexpr int kMostJams = 3;

class DirectRegSqp final : public Method {
 public:
  explicit DirectRegSqp(const Environment& environment)
      : monitor_(environment.monitor),
        newton_(environment.model, environment.context, environment.kkt(), environment.weights),
        step_(newton_.make_direction()),
        room_(newton_.make_direction()),
        steps_(newton_, room_),
        search_(newton_, monitor_, room_),
        multipliers_(newton_, monitor_, room_) {}

  Status solve(Iterate& w, const Start& start) override;

 private:
  void begin(Iterate& w, const Start& start);
  void follow_rescaling(const Iterate& w, const Scaling& change);
  double take_step(Iterate& w);
  Progress progress(double alpha, const char* note) const;

  Monitor& monitor_;
  InteriorNewton newton_;
  Direction step_;
  Direction room_;
  PredictorCorrector steps_;
  LineSearch search_;
  MultiplierGuard multipliers_;
  Jam jam_;
  int jams_ = 0;
};

Status DirectRegSqp::solve(Iterate& w, const Start& start) {
  if (start.change != nullptr) {
    follow_rescaling(w, *start.change);
  } else {
    begin(w, start);
  }
  for (;;) {
    const double alpha = take_step(w);
    if (search_.went_back(w, alpha > 0)) {
      if (monitor_.finished(w, progress(kNaN, "back"))) return monitor_.status();
      continue;
    }
    if (alpha == 0) return Status::kStalled;
    multipliers_.check(w, steps_.mu());
    if (monitor_.finished(w, progress(alpha, ""))) {
      if (monitor_.status() == Status::kSolved) multipliers_.shrink(w);
      return monitor_.status();
    }
    if (multipliers_.diverging(w, alpha)) return Status::kInfeasible;
    if (!jam_.after(alpha, monitor_.feasible(monitor_.current()))) continue;
    if (++jams_ > kMostJams) return Status::kInfeasible;
    multipliers_.stabilize(w);
  }
}

void DirectRegSqp::begin(Iterate& w, const Start& start) {
  double mu = kColdBarrier;
  if (start.restored) {
    mu = project(monitor_.current().scaled_violation, kRestoredBarrier, kColdBarrier);
    newton_.begin(w, mu / 10, 1);
    newton_.fit_bound_multipliers(w, mu);
  } else if (start.warm) {
    mu = std::max(std::min(kWarmShare * monitor_.current().scaled_error, kWarmBarrier),
                  monitor_.least_barrier());
    newton_.begin(w, mu, 1);
    newton_.fit_bound_multipliers(w, mu);
  } else {
    newton_.begin(w, kColdMargin, 1);
    if (newton_.move_to_mehrotra_start(w)) mu = newton_.barrier().complementarity();
  }
  if (norm_inf(w.y) == 0) newton_.estimate_multipliers(w);
  steps_.begin(mu);
  newton_.note_step(step_, false);
  multipliers_.begin();
  search_.begin();
  jam_ = {};
  jams_ = 0;
}

void DirectRegSqp::follow_rescaling(const Iterate& w, const Scaling& change) {
  const double before = newton_.violation();
  newton_.rescale(w, change);
  newton_.note_step(step_, false);
  steps_.begin(steps_.mu() * change.objective);
  search_.rescale(before > 0 ? newton_.violation() / before : 1);
}

// Returns the step length, or zero if no step can be taken.
double DirectRegSqp::take_step(Iterate& w) {
  newton_.linearize(w);
  const double delta = multipliers_.regularization(w);
  for (const double damping : kDampings) {
    if (!newton_.factor(w, delta, damping)) break;
    steps_.compute(w, monitor_.least_barrier(), monitor_.current().scaled_error, step_);
    const bool feasible = monitor_.feasible(monitor_.current());
    if (!feasible && !newton_.convex())
      newton_.use_tangential_multipliers(w, steps_.mu(), step_, room_);
    const bool newton = newton_.exact() && newton_.rho() == 0;
    if (newton && newton_.extrapolate(step_, room_) && search_.take_whole(w, room_, steps_.mu())) {
      newton_.note_step(step_, false);
      return 1;
    }
    const double size = norm_inf(w.y);
    const double violation = newton_.violation();
    const double alpha = search_.search(w, step_, steps_.mu());
    if (alpha == 0) continue;
    newton_.note_step(step_, newton && alpha == 1);

    // At an infeasible point, a short step is answered by what made it short: the bounds call for a
    // larger mu, and the curvature of the rows for a larger delta.
    const bool by_bounds = 2 * alpha >= step_.primal_limit;
    steps_.record(!feasible && by_bounds ? step_.primal_limit : 1);
    if (!feasible && newton_.violation() < violation)
      multipliers_.follow_search(w, size, step_, alpha);
    return alpha;
  }
  return 0;
}

Progress DirectRegSqp::progress(double alpha, const char* note) const {
  return {alpha,
          step_.y.empty() ? kNaN : newton_.delta(),
          newton_.rho() > 0 ? newton_.rho() : kNaN,
          newton_.barrier().size() > 0 ? steps_.mu() : kNaN,
          note,
          search_.on_trial()};
}

}  // namespace

std::unique_ptr<Method> make_direct_regsqp(const Environment& environment) {
  return std::make_unique<DirectRegSqp>(environment);
}

}  // namespace keel
