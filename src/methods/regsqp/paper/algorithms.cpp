#include "methods/regsqp/paper/algorithms.hpp"

#include <optional>
#include <utility>

#include "methods/regsqp/paper/step.hpp"
#include "subproblem/backtracking.hpp"

namespace keel::regsqp_paper {
namespace {

// Section 6.
constexpr double kTheta = 0.99;
constexpr double kEpsilonPerDelta = 10;
constexpr double kFirstDelta = 0.1;
constexpr double kDeltaFactor = 0.9;
constexpr double kDeltaPower = 1.1;
constexpr double kInnerDeltaFactor = 0.1;  // step 2 of Algorithm 2

// The paper leaves delta_min open. Below kGlobalDelta the penalty makes steps along curved
// constraints short. Below kLeastDelta, c / delta magnifies the rounding errors of c past the
// default tolerance.
constexpr double kGlobalDelta = 1e-3;
constexpr double kLeastDelta = 1e-8;

// Inner iterations that drive delta below this are converging to a minimizer of |c|
// (section 4.1.1).
constexpr double kInfeasibleDelta = 1e-20;

// Theorem 6 needs a residual of order |F|^(1 + beta_2) in an inexact extrapolation. Test 3 gives
// only order |F|, since its right-hand side holds J'c / delta. So the residual must also be at most
// kForcing sqrt(min(1, |F|)) |F|.
constexpr double kForcing = 0.2;

// The paper leaves the trial lengths open. A search starts from kRegrowth times the last length, or
// from 1 if that is less, and multiplies a rejected length by a factor between the two cuts.
constexpr double kRegrowth = 3;
constexpr double kLeastCut = 0.2;
constexpr double kLargestCut = 0.5;
constexpr int kMostTrials = 40;

// The optimality conditions F(w) = (g + J'y, c).
struct Residual {
  double dual = 0;
  double primal = 0;

  double norm() const { return std::hypot(dual, primal); }
  double star_norm() const { return dual + primal; }
};

// The rule of section 6, after an outer iteration that took F from `before` to `after`. While F
// falls by theta without the help of epsilon, delta_min holds delta up, but never above |F|
// (Assumption 7). Otherwise delta falls, and epsilon with it (Theorem 4).
double next_delta(double delta, const Residual& before, const Residual& after) {
  const bool falling = after.star_norm() <= kTheta * before.star_norm();
  const double held = falling ? std::min({kGlobalDelta, after.norm(), delta}) : 0;
  const double delta_min = std::max(kLeastDelta, held);
  return std::max(std::min({after.norm(), kDeltaFactor * delta, std::pow(delta, kDeltaPower)}),
                  delta_min);
}

class PaperRegSqp final : public Method {
 public:
  explicit PaperRegSqp(const Environment& environment)
      : model_(environment.model),
        reducer_(environment.context.reducer),
        monitor_(environment.monitor),
        exact_(model_.offers().jacobian_matrix),
        solver_(exact_ ? make_exact_solver(environment) : make_inexact_solver(environment)),
        step_{Vector(model_.n()), Vector(model_.m())},
        trial_(make_iterate(model_)),
        y_(model_.m()),
        c_(model_.m()),
        estimate_(model_.m()),
        merit_gradient_(model_.n()) {}

  Status solve(Iterate& w, const Start& start) override;

 private:
  bool improve_start(Iterate& w);
  std::optional<Status> inner_iterations(Iterate& w, const Residual& first, double epsilon);
  bool extrapolate(const Iterate& w, double largest_residual);
  bool find_step(const Iterate& w, bool needs_descent, double largest_residual);
  double line_search(const Iterate& w, double alpha);
  bool move(const Iterate& w, double alpha);
  bool evaluate_objective() { return model_.objective(trial_.x, trial_.f); }
  void accept(Iterate& w, double alpha);
  void differentiate_merit(const Iterate& w);
  double merit(const Iterate& point);
  View constraints(const Iterate& point);
  Residual residual(const Iterate& point);
  Progress progress(double alpha, const char* note) const;

  Model& model_;
  const Reducer& reducer_;
  Monitor& monitor_;
  bool exact_;
  std::unique_ptr<StepSolver> solver_;
  double delta_ = 0;
  Step step_;
  bool has_step_ = false;  // step_ starts from the present iterate
  Iterate trial_;
  Vector y_;  // y_k
  Vector c_;
  Vector estimate_;        // y_k + c / delta
  Vector merit_gradient_;  // (12)
};

// Algorithm 1.
Status PaperRegSqp::solve(Iterate& w, const Start& start) {
  solver_->reset();
  if (!start.warm || reducer_.norm_inf(w.y) == 0) solver_->estimate_multipliers(w);
  if (improve_start(w) && monitor_.finished(w, progress(1, "start"))) return monitor_.status();

  Residual f = residual(w);
  delta_ = std::max(std::min(kFirstDelta, f.norm()), kLeastDelta);
  for (;;) {
    const double epsilon = kEpsilonPerDelta * delta_;
    const double forcing = kForcing * std::sqrt(std::min(1.0, f.norm()));
    if (extrapolate(w, forcing * f.norm()) &&                                // (13)
        residual(trial_).star_norm() <= kTheta * f.star_norm() + epsilon &&  // (14)
        evaluate_objective()) {
      accept(w, 1);
      if (monitor_.finished(w, progress(1, ""))) return monitor_.status();
    } else if (const std::optional<Status> ending = inner_iterations(w, f, epsilon)) {  // (15)
      return *ending;
    }
    const Residual before = std::exchange(f, residual(w));
    delta_ = next_delta(delta_, before, f);
  }
}

// Section 6: a first step with delta = 0, kept if it lowers |F|. The least-squares form of an
// inexact solve needs delta > 0.
bool PaperRegSqp::improve_start(Iterate& w) {
  delta_ = exact_ ? 0 : kLeastDelta;
  if (!extrapolate(w, kInfinity) || !(residual(trial_).norm() < residual(w).norm()) ||
      !evaluate_objective())
    return false;
  accept(w, 1);
  return true;
}

// Algorithm 2, from the outer iterate, whose residual is `first`. Returns nothing once w satisfies
// (15). Until then w.y follows the steps, and serves only to evaluate H.
std::optional<Status> PaperRegSqp::inner_iterations(Iterate& w, const Residual& first,
                                                    double epsilon) {
  for (double alpha = kNaN;;) {
    differentiate_merit(w);
    const bool stationary = reducer_.norm2(merit_gradient_) <= kTheta * first.dual + epsilon / 2;
    const bool done =
        stationary && reducer_.norm2(constraints(w)) <= kTheta * first.primal + epsilon / 2;
    if (done) {
      copy(estimate_, w.y);
      copy(merit_gradient_, w.lagrangian_gradient);
    }
    if ((done || alpha > 0) && monitor_.finished(w, progress(alpha, done ? "outer" : "inner"))) {
      return monitor_.status();
    }
    if (done) return std::nullopt;
    if (stationary) {
      delta_ *= kInnerDeltaFactor;
      if (delta_ < kInfeasibleDelta) return Status::kInfeasible;
      differentiate_merit(w);
    }

    // An exact extrapolation has solved the first system (16) already.
    const bool known = exact_ && has_step_ && !stationary;
    if (!known && !find_step(w, true, kInfinity)) return Status::kStalled;
    alpha = line_search(w, alpha > 0 ? std::min(1.0, kRegrowth * alpha) : 1);
    if (alpha == 0) return Status::kStalled;
    accept(w, alpha);
  }
}

// Begins an outer iteration at w, and leaves the end of its step in trial_, with all but f, which
// the tests on F do not need. False if there is no step, or the model is undefined there.
bool PaperRegSqp::extrapolate(const Iterate& w, double largest_residual) {
  copy(w.y, y_);
  if (!exact_) differentiate_merit(w);
  return find_step(w, false, largest_residual) && move(w, 1) &&
         evaluate_derivatives(model_, trial_);
}

bool PaperRegSqp::find_step(const Iterate& w, bool needs_descent, double largest_residual) {
  has_step_ = solver_->solve(
      w, {constraints(w), y_, delta_, merit_gradient_, needs_descent, largest_residual}, step_);
  return has_step_;
}

// Armijo's condition on (11), as in section 6, first tried at alpha. Returns the length, with
// trial_ fully evaluated there, or zero.
double PaperRegSqp::line_search(const Iterate& w, double alpha) {
  const double start = merit(w);
  const double slope = reducer_.dot(merit_gradient_, step_.dx);
  const double proximal = step_.rho * reducer_.dot(step_.dx, step_.dx) / 2;
  if (!(slope < 0)) return 0;
  for (int trials = 0; trials < kMostTrials; ++trials) {
    const double change = move(w, alpha) && evaluate_objective()
                              ? merit(trial_) + alpha * alpha * proximal - start
                              : kNaN;
    if (change <= kArmijo * alpha * slope + rounding_of(start) &&
        evaluate_derivatives(model_, trial_)) {
      return alpha;
    }
    // Towards the minimizer of the parabola through what is known.
    const double cut = alpha * slope / (2 * (alpha * slope - change));
    alpha *= cut > kLeastCut ? std::min(cut, kLargestCut) : kLeastCut;
  }
  return 0;
}

// Puts trial_ the share alpha of the way along the step, and evaluates c there.
bool PaperRegSqp::move(const Iterate& w, double alpha) {
  combine(w.x, alpha, step_.dx, trial_.x);
  for (Index i = 0; i < model_.m(); ++i) trial_.y[i] = (1 - alpha) * w.y[i] + alpha * step_.y[i];
  return model_.constraints(trial_.x, trial_.c);
}

void PaperRegSqp::accept(Iterate& w, double alpha) {
  solver_->learn(w, trial_, alpha);
  std::swap(w, trial_);
  has_step_ = false;
}

void PaperRegSqp::differentiate_merit(const Iterate& w) {
  combine(y_, 1 / delta_, constraints(w), estimate_);
  multiply_jacobian_transposed(model_, w, estimate_, merit_gradient_);
  axpy(1, w.g, merit_gradient_);
}

// (11) without its proximal term.
double PaperRegSqp::merit(const Iterate& point) {
  const View c = constraints(point);
  return point.f + reducer_.sum(dot(y_, c) + dot(c, c) / (2 * delta_));
}

// Valid until the next call.
View PaperRegSqp::constraints(const Iterate& point) {
  combine(point.c, -1, model_.bounds().row_lower, c_);
  return c_;
}

Residual PaperRegSqp::residual(const Iterate& point) {
  const double dual = reducer_.norm2(point.lagrangian_gradient);
  return {dual, reducer_.norm2(constraints(point))};
}

Progress PaperRegSqp::progress(double alpha, const char* note) const {
  return {.step = alpha, .delta = delta_, .rho = step_.rho > 0 ? step_.rho : kNaN, .note = note};
}

}  // namespace

std::unique_ptr<Method> make_method(const Environment& environment) {
  return std::make_unique<PaperRegSqp>(environment);
}

}  // namespace keel::regsqp_paper
