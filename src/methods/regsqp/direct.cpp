// Algorithm 1 of Arreckx and Orban (2016), with the barrier of their section 7.
#include "methods/regsqp/direct.hpp"

#include <utility>

#include "methods/regsqp/barrier_rule.hpp"
#include "methods/regsqp/inner_iterations.hpp"
#include "methods/regsqp/multipliers.hpp"
#include "subproblem/interior.hpp"

namespace keel {
namespace {

// Shares of what the stopping test overlooks: the least violation that delta is taken from, and
// the least mu.
constexpr double kLeastViolation = 1e-4;
constexpr double kLeastBarrier = 0.1;

// The first mu: of a cold start, and of a warm one as a share of its error, up to a limit.
constexpr double kColdBarrier = 0.1;
constexpr double kWarmShare = 1e-2;
constexpr double kWarmBarrier = 1e-3;

// One-sided inequalities are loosened by this share of mu.
constexpr double kRoom = 1e-4;

// Mean multipliers above this scale the dual residuals (Wächter and Biegler, 2006, (5)).
constexpr double kLargeMultipliers = 100;

// The corrector is kept if it reaches this share of the predictor's way, and near feasibility only
// if it descends.
constexpr double kCorrectorReach = 0.5;
constexpr double kNearlyFeasible = 1e-4;

// Inner iterations take over after so many steps in a row that leave this share of the linearized
// violation, or after so many that are this short and leave this share of the violation itself.
constexpr int kMostInconsistent = 2;
constexpr double kInconsistentShare = 0.9;
constexpr int kMostShortSteps = 5;
constexpr double kShortStep = 1e-2;
constexpr double kShortShare = 0.98;

constexpr double kNegligibleStep = 1e-14;

class DirectRegSqp final : public Method {
 public:
  explicit DirectRegSqp(const Environment& environment)
      : m_(environment.model.m()),
        monitor_(environment.monitor),
        newton_(environment.model, environment.context, environment.kkt()),
        step_(newton_.make_direction()),
        other_(newton_.make_direction()),
        extrapolation_(newton_, monitor_, other_),
        inner_(newton_, monitor_, extrapolation_, step_, other_),
        multipliers_(newton_, monitor_, other_) {}

  Status solve(Iterate& w, const Start& start) override;
  bool ended_convex() const override { return newton_.convex(); }

 private:
  void begin(Iterate& w, const Start& start);
  void update_barrier(const Iterate& w);
  double extrapolate(Iterate& w);
  bool regularized_step(const Iterate& w);
  bool compute_step(const Iterate& w);
  std::optional<Status> minimize_merit(Iterate& w);
  Progress progress(double alpha, const char* note) const;
  bool bounded() const { return newton_.barrier().size() > 0; }

  Index m_;
  Monitor& monitor_;
  InteriorNewton newton_;
  Direction step_;
  Direction other_;  // the predictor, or a correction
  Extrapolation extrapolation_;
  InnerIterations inner_;
  MultiplierGuard multipliers_;
  BarrierRule rule_;
  double delta_ = 0;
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
    const double alpha = extrapolate(w);  // (13) and (14)
    if (extrapolation_.went_back(w, alpha > 0)) {
      if (monitor_.finished(w, progress(kNaN, "back"))) return monitor_.status();
    } else if (alpha > 0) {
      multipliers_.check(w, rule_.mu());
      if (monitor_.finished(w, progress(alpha, ""))) return monitor_.status();
    } else if (const std::optional<Status> ending = minimize_merit(w)) {  // Algorithm 2
      return *ending;
    }
  }
}

void DirectRegSqp::begin(Iterate& w, const Start& start) {
  const double warm_mu =
      std::max(std::min(kWarmShare * monitor_.current().scaled_error, kWarmBarrier),
               kLeastBarrier * monitor_.overlooked_residual(w));
  rule_.begin(start.warm ? warm_mu : kColdBarrier);
  newton_.begin(w, monitor_, start.warm ? warm_mu : kColdMargin, 1);
  if (start.warm) newton_.fit_bound_multipliers(w, warm_mu);
  if (norm_inf(w.y) == 0) multipliers_.estimate(w);
  multipliers_.begin();
  extrapolation_.begin();

  least_violation_ = kInfinity;
  for (Index i = 0; i < m_; ++i) {
    least_violation_ =
        std::min(least_violation_, kLeastViolation * monitor_.overlooked_violation(i, 0));
  }
  first_ = true;
  stuck_ = false;
  inconsistent_ = short_steps_ = 0;
}

void DirectRegSqp::update_barrier(const Iterate& w) {
  if (!bounded()) return;
  const Barrier& barrier = newton_.barrier();
  double total = norm1(w.y);
  double off_centre = 0;
  for (const Barrier::Side& side : barrier.sides()) {
    total += side.z;
    off_centre = std::max(off_centre, std::abs(side.gap * side.z - rule_.mu()));
  }
  const double size = std::max(1.0, total / (kLargeMultipliers * (barrier.size() + m_)));
  const BarrierRule::Residuals residuals{norm_inf(newton_.residual()),
                                         newton_.dual_residual(w) / size, barrier.complementarity(),
                                         off_centre / size};
  if (rule_.observe(residuals, kLeastBarrier * monitor_.overlooked_residual(w), stuck_)) {
    extrapolation_.forget();
  }
  newton_.loosen(w, kRoom * std::min(rule_.mu(), kColdBarrier));
}

// Returns the step length, or zero to ask for inner iterations.
double DirectRegSqp::extrapolate(Iterate& w) {
  if (short_steps_ >= kMostShortSteps || !regularized_step(w)) return 0;

  // The step leaves delta dy of the linearized constraints.
  const double violation = norm2(newton_.residual());
  const bool infeasible = clearly_infeasible(monitor_, violation);
  const bool inconsistent = infeasible && delta_ * norm2(step_.y) > kInconsistentShare * violation;
  inconsistent_ = inconsistent ? inconsistent_ + 1 : 0;
  if (inconsistent_ >= kMostInconsistent) return 0;

  stuck_ = bounded() && newton_.relative_size(step_) < kNegligibleStep;
  const double alpha = extrapolation_.search(w, step_, rule_.mu());
  const bool short_step =
      infeasible && alpha < kShortStep && norm2(newton_.residual()) > kShortShare * violation;
  short_steps_ = short_step ? short_steps_ + 1 : 0;
  if (rule_.note_reach(step_.primal_limit)) extrapolation_.forget();
  return alpha;
}

// delta bounds the change of y, however inconsistent the linearized constraints are, and vanishes
// with the violation, as local convergence needs.
//
// The paper's first step has delta = 0, and solves a quadratic problem at once. It is kept unless
// it changes y by more than the usual delta would allow.
bool DirectRegSqp::regularized_step(const Iterate& w) {
  newton_.linearize(w);
  const double violation = norm_inf(newton_.residual());
  const double most_change = multipliers_.growth() * std::max(1.0, norm_inf(w.y));
  if (std::exchange(first_, false) && m_ > 0 && !bounded()) {
    delta_ = 0;
    if (compute_step(w) && norm_inf(step_.y) <= most_change * std::max(1.0, violation)) return true;
  }
  delta_ = std::min(1.0, violation + least_violation_) / most_change;
  return compute_step(w);
}

bool DirectRegSqp::compute_step(const Iterate& w) {
  if (!newton_.factor(w, delta_, 0)) return false;
  const View r = newton_.residual();
  double error = rule_.mu();
  if (bounded() && rule_.free()) {
    const Barrier& barrier = newton_.barrier();
    newton_.solve(w, r, 0, nullptr, other_);
    rule_.probe(barrier.complementarity(), barrier.complementarity_after(other_), newton_.convex());
    error = std::max(rule_.mu(), monitor_.current().scaled_error);
  }
  newton_.fraction =
      project(1 - error, InteriorNewton::kLeastFraction, InteriorNewton::kMostFraction);
  if (bounded() && rule_.free()) {
    newton_.solve(w, r, rule_.mu(), &other_, step_);
    const bool descends = norm_inf(r) > kNearlyFeasible || newton_.slope(w, step_, rule_.mu()) < 0;
    if (descends && step_.primal_limit >= kCorrectorReach * other_.primal_limit) return true;
  }
  newton_.solve(w, r, rule_.mu(), nullptr, step_);
  return true;
}

std::optional<Status> DirectRegSqp::minimize_merit(Iterate& w) {
  // So close to the tolerance, a failed step means that noise in the model has been reached.
  const Measures& measures = monitor_.current();
  if (monitor_.acceptable(measures) && measures.error() < 10 * monitor_.tolerance())
    return Status::kStalled;

  inconsistent_ = short_steps_ = 0;
  extrapolation_.bar(w);
  rule_.hold(newton_.barrier().complementarity());
  newton_.limit_bound_multipliers(rule_.mu(), InteriorNewton::kBelievable);
  multipliers_.estimate(w);
  const std::optional<Status> ending = inner_.run(w, rule_.mu());
  if (!extrapolation_.admits(w, rule_.mu())) extrapolation_.forget();
  return ending;
}

Progress DirectRegSqp::progress(double alpha, const char* note) const {
  return {alpha, m_ > 0 ? delta_ : kNaN, newton_.rho() > 0 ? newton_.rho() : kNaN,
          bounded() ? rule_.mu() : kNaN, note};
}

}  // namespace

std::unique_ptr<Method> make_direct_regsqp(const Environment& environment) {
  return std::make_unique<DirectRegSqp>(environment);
}

}  // namespace keel
