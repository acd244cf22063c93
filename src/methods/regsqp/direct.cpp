#include "methods/regsqp/direct.hpp"

#include <optional>
#include <utility>

#include "methods/regsqp/barrier_rule.hpp"
#include "methods/regsqp/extrapolation.hpp"
#include "subproblem/interior.hpp"
#include "subproblem/knob.hpp"
#include "subproblem/lagrangian_descent.hpp"

namespace keel {
namespace {

class DirectRegSqp final : public Method {
 public:
  explicit DirectRegSqp(const Environment& environment)
      : model_(environment.model),
        log_(environment.context.log),
        monitor_(environment.monitor),
        newton_(environment.model, environment.context, environment.kkt()),
        step_(newton_.make_direction()),
        other_(newton_.make_direction()),
        extrapolation_(newton_, monitor_, other_),
        descent_(newton_, step_, other_),
        estimate_(model_.m()) {}

  Status solve(Iterate& w, const Start& start) override;
  bool ended_convex() const override { return newton_.convex(); }

 private:
  void begin(Iterate& w, const Start& start);
  void reset_multipliers(Iterate& w);
  void check_multipliers(Iterate& w);
  void update_barrier(const Iterate& w);
  double regularization(const Iterate& w) const;
  bool compute_step(const Iterate& w);
  double extrapolate(Iterate& w);
  std::optional<Status> minimize_merit(Iterate& w);
  Progress progress(double alpha, const char* note) const;

  Model& model_;
  const Log& log_;
  Monitor& monitor_;
  InteriorNewton newton_;
  Direction step_;
  Direction other_;
  Extrapolation extrapolation_;
  LagrangianDescent descent_;
  BarrierRule rule_;
  Vector estimate_;
  double delta_ = 0;
  double damping_ = 0;
  double checked_size_ = 0;
  double least_violation_ = 0;
  bool first_ = true;
  bool stuck_ = false;
  int inconsistent_ = 0;
  int short_steps_ = 0;
};

Status DirectRegSqp::solve(Iterate& w, const Start& start) {
  begin(w, start);
  for (;;) {
    update_barrier(w);
    const double alpha = extrapolate(w);
    if (extrapolation_.went_back(w, alpha > 0)) {
      if (monitor_.finished(w, progress(0, "back"))) return monitor_.status();
    } else if (alpha > 0) {
      check_multipliers(w);
      if (monitor_.finished(w, progress(alpha, rule_.free() || newton_.barrier().size() == 0 ? "" : "held"))) return monitor_.status();
    } else if (const std::optional<Status> ending = minimize_merit(w)) {
      return *ending;
    }
  }
}

void DirectRegSqp::begin(Iterate& w, const Start& start) {
  const double floor = monitor_.tolerance() / 10;
  if (start.warm) {
    const double mu = project(monitor_.current().scaled_error * 1e-2, floor, 1e-3);
    newton_.begin(w, monitor_, mu, 1);
    newton_.fit_bound_multipliers(w, mu);
    if (norm_inf(w.y) == 0 && model_.m() > 0) reset_multipliers(w);
    rule_.begin(mu, floor);
  } else {
    newton_.begin(w, monitor_, kColdMargin, 1);
    reset_multipliers(w);
    rule_.begin(0.1, floor);
  }
  extrapolation_.begin();
  least_violation_ = 1;
  for (Index i = 0; i < model_.m(); ++i) least_violation_ = std::min(least_violation_, KNOB(DFLOOR, 1e-4) * monitor_.overlooked_violation(i, 0));
  checked_size_ = 0;
  first_ = true;
  stuck_ = false;
  damping_ = 0;
  inconsistent_ = short_steps_ = 0;
}

void DirectRegSqp::reset_multipliers(Iterate& w) {
  if (newton_.estimate_multipliers(w) <= KNOB(YMAX, 1e3)) return;
  fill(w.y, 0);
  w.lagrangian_gradient = w.g;
}

void DirectRegSqp::check_multipliers(Iterate& w) {
  const double size = norm_inf(w.y);
  const double gradient = std::max(1.0, norm_inf(w.g));
  if (size <= KNOB(YBIG, 1e2) * gradient) return;

  const Measures measures = monitor_.measure(w);
  if (measures.violation <= monitor_.tolerance() && !monitor_.converged(measures) && size > KNOB(YPOL, 1e3) * gradient) {
    Iterate* fitted = newton_.refitted(w, rule_.mu(), 0, other_);
    if (fitted != nullptr && monitor_.converged(monitor_.measure(*fitted))) {
      std::swap(w, *fitted);
      return;
    }
  }
  if (size > checked_size_ && (newton_.rho() > 0 || newton_.dual_residual(w) > KNOB(YRES, 10) * gradient)) {
    Iterate* fitted = newton_.refitted(w, rule_.mu(), KNOB(ZETA, 1e-8), other_);
    checked_size_ = KNOB(YNEXT, 10) * size;
    if (fitted != nullptr && norm_inf(fitted->y) < size / KNOB(YGAIN, 10)) {
      log_.detail("multipliers of size ", size, " give way to least-squares ones");
      std::swap(w, *fitted);
      checked_size_ = KNOB(YAGAIN, 1) * size;
      if (KNOB(YZ, 1) > 0) newton_.centre_bound_multipliers(rule_.mu(), std::max(1e3, norm_inf(w.y)));
    }
  }
}

void DirectRegSqp::update_barrier(const Iterate& w) {
  const Barrier& barrier = newton_.barrier();
  if (barrier.size() == 0) return;
  double total = norm1(w.y);
  double off_centre = 0;
  for (const Barrier::Side& side : barrier.sides()) {
    total += side.z;
    off_centre = std::max(off_centre, std::abs(side.gap * side.z - rule_.mu()));
  }
  const double size = std::max(1.0, total / (100 * (barrier.size() + model_.m())));
  rule_.set_floor(monitor_.overlooked_residual(w) / 10);
  const BarrierRule::Residuals residuals{norm_inf(newton_.residual()), newton_.dual_residual(w) / size,
                                         barrier.complementarity(), off_centre / size};
  if (rule_.observe(residuals, stuck_) || (rule_.free() && KNOB(FORGET, 1) > 0)) extrapolation_.forget();
  newton_.loosen(w, KNOB(ROOM, 1e-4) * std::min(rule_.mu(), 0.1));
}

double DirectRegSqp::regularization(const Iterate& w) const {
  const double mu = newton_.barrier().size() > 0 ? newton_.barrier().complementarity() : 0;
  const double violation = std::min(KNOB(DCAP, 1), norm_inf(newton_.residual()) + KNOB(DMU, 0) * mu + least_violation_);
  return violation / (KNOB(KAPPA, 1e3) * std::max(1.0, norm_inf(w.y)));
}

bool DirectRegSqp::compute_step(const Iterate& w) {
  if (!newton_.factor(w, delta_, damping_)) return false;
  const Barrier& barrier = newton_.barrier();
  const View r = newton_.residual();
  if (barrier.size() == 0 || !rule_.free()) {
    newton_.fraction = std::max(0.99, 1 - rule_.mu());
    newton_.solve(w, r, rule_.mu(), nullptr, step_);
    return true;
  }
  newton_.solve(w, r, 0, nullptr, other_);
  rule_.probe(barrier.complementarity(), barrier.complementarity_after(other_));
  newton_.fraction = project(1 - std::max(rule_.mu(), KNOB(FRERR, 1) * monitor_.current().scaled_error), 0.99, 1 - 1e-8);
  if (KNOB(CORR, 2) > 0 && (newton_.rho() == 0 || KNOB(CORR, 1) > 1)) {
    newton_.solve(w, r, rule_.mu(), &other_, step_);
    const bool descends = norm_inf(r) > 1e-4 || newton_.slope(w, step_, rule_.mu()) < 0;
    if (descends && step_.primal_limit >= KNOB(CORRA, 0.5) * other_.primal_limit) return true;
  }
  newton_.solve(w, r, rule_.mu(), nullptr, step_);
  return true;
}

double DirectRegSqp::extrapolate(Iterate& w) {
  if (short_steps_ >= KNOB(SHORTN, 5)) return 0;
  newton_.linearize(w);
  delta_ = regularization(w);

  // The paper's first step has delta = 0, and solves a quadratic problem at once. It is kept
  // unless the multipliers show that the linearized constraints cannot be met.
  bool computed = false;
  if (std::exchange(first_, false) && model_.m() > 0 && newton_.barrier().size() == 0) {
    const double usual = std::exchange(delta_, 0);
    computed = compute_step(w) && usual * norm_inf(step_.y) <= norm_inf(newton_.residual());
    if (!computed) delta_ = usual;
  }
  if (!computed && !compute_step(w)) return 0;

  const double violation = norm2(newton_.residual());
  const bool infeasible = violation > KNOB(INFEAS, 1e-7);
  inconsistent_ = infeasible && delta_ * norm2(step_.y) > KNOB(INCF, 0.9) * violation ? inconsistent_ + 1 : 0;
  if (inconsistent_ >= KNOB(INCN, 2)) return 0;

  stuck_ = newton_.relative_size(step_) < 1e-14;
  const double alpha = extrapolation_.search(w, step_, delta_, rule_.mu());
  short_steps_ = infeasible && alpha < KNOB(SHORT, 1e-2) && norm2(newton_.residual()) > 0.98 * violation ? short_steps_ + 1 : 0;
  if (alpha >= step_.primal_limit) {
    damping_ = damping_ > 1e-12 ? damping_ / KNOB(XDOWN, 10) : 0;
  } else if (alpha < KNOB(XSHORT, 0) * step_.primal_limit) {
    damping_ = KNOB(XUP, 3) * newton_.rho();
  }
  return alpha;
}

std::optional<Status> DirectRegSqp::minimize_merit(Iterate& w) {
  inconsistent_ = short_steps_ = 0;
  damping_ = 0;
  extrapolation_.bar(w);
  const Barrier& barrier = newton_.barrier();
  rule_.hold(barrier.complementarity());
  const double entry = norm2(newton_.residual());
  const bool feasible = monitor_.feasible(monitor_.current());
  if (feasible && monitor_.acceptable(monitor_.current()) && monitor_.current().error() < 1e-7) return Status::kStalled;

  const double size = std::max(1.0, norm_inf(w.g));
  const double mu = barrier.size() == 0 ? 0 : std::max(rule_.mu(), KNOB(INMU, 1e-2) * std::min(1.0, entry));
  newton_.fraction = 0.99;
  newton_.centre_bound_multipliers(mu, 1e3);
  if (feasible || KNOB(INEST, 1) > 0) reset_multipliers(w); else fill(w.y, 0);
  estimate_ = w.y;
  update_lagrangian_gradient(model_, w);
  delta_ = project(norm_inf(newton_.residual()), 1e-6, 1) / (KNOB(INK, 10) * size);
  descent_.begin(KNOB(INDAMP, 1e-4));
  int cuts = 0;
  int failures = 0;
  for (int count = 1;; ++count) {
    const double before = norm2(newton_.residual());
    const LagrangianDescent::Outcome outcome = descent_.step(w, {estimate_, delta_, mu});
    const double violation = norm2(newton_.residual());
    if (outcome.alpha > 0) {
      Progress shown = progress(outcome.alpha, "inner");
      if (barrier.size() > 0) shown.barrier = mu;
      if (monitor_.finished(w, shown)) return monitor_.status();
      if (feasible || (violation <= KNOB(INRED, 0.5) * entry && (extrapolation_.admits(w, rule_.mu()) || violation <= 1e-2 * entry))) break;
    } else if (++failures >= 3) {
      return Status::kStalled;
    }
    const bool minimized = outcome.alpha == 0 || outcome.decrement <= KNOB(INDEC, 0.1) * before * before / delta_ || count % 10 == 0;
    if (minimized && !feasible) {
      if (++cuts > KNOB(CUTS, 5)) return Status::kInfeasible;
      delta_ /= 10;
    }
  }
  if (!extrapolation_.admits(w, rule_.mu())) extrapolation_.forget();
  newton_.centre_bound_multipliers(rule_.mu(), 1e3);
  if (KNOB(OUTLS, 0) > 0) reset_multipliers(w);
  return std::nullopt;
}

Progress DirectRegSqp::progress(double alpha, const char* note) const {
  return {alpha, model_.m() > 0 ? delta_ : kNaN, newton_.rho() > 0 ? newton_.rho() : kNaN,
          newton_.barrier().size() > 0 ? rule_.mu() : kNaN, note};
}

}  // namespace

std::unique_ptr<Method> make_direct_regsqp(const Environment& environment) {
  return std::make_unique<DirectRegSqp>(environment);
}

}  // namespace keel
