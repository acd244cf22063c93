// Algorithms 1 and 2 of Arreckx and Orban (2016) in one loop. Each pass takes one step; the first
// after a new estimate of the multipliers is the extrapolation, and the others are inner ones.
#include "methods/regsqp/iterative.hpp"

#include <array>

#include "core/common_options.hpp"
#include "methods/regsqp/iterative_search.hpp"

namespace keel {
namespace {

constexpr Index kMemory = 6;     // section 6.1
constexpr double kTheta = 0.99;  // section 6

// delta is a ratio times the least gamma so far, which makes the penalty stiffer than any curvature
// seen, whatever the objective's units. The ratio falls as in step 2 of Algorithm 2.
constexpr double kFirstRatio = 1e-2;
constexpr double kRatioCut = 0.1;
constexpr double kRatioRise = 3;
constexpr double kLeastRatio = 1e-18;

// The violation lags when an outer iteration leaves more than this share of it.
constexpr double kLag = 0.25;

// Past this norm of J, the constraints are taken to be in large units, and delta grows to match.
constexpr double kOrdinaryNorm = 10;

constexpr double kLargestFirstGamma = 1e8;

class IterativeRegSqp final : public Method {
 public:
  explicit IterativeRegSqp(const Environment& environment)
      : model_(environment.model),
        context_(environment.context),
        monitor_(environment.monitor),
        step_(model_, context_.reducer),
        search_(model_, context_.reducer, step_),
        outer_{.estimate = Vector(model_.m())},
        gradient_(model_.n()) {}

  Status solve(Iterate& w, const Start& start) override;

 private:
  void forget_curvature(const Iterate& w);
  void begin_outer(const Iterate& w);
  View gradient_for_estimate(const Iterate& w);
  void accept(Iterate& w);
  bool subproblem_solved() const;
  bool too_stiff() const;
  Status broken_down() const;

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  IterativeStep step_;
  IterativeSearch search_;
  OuterIteration outer_;
  bool extrapolating_ = true;
  KktResidual residual_;
  double outer_primal_ = 0;  // the violation when the outer iteration began
  double least_gamma_ = 0;
  double row_size_ = 1;
  double ratio_ = 0;
  Vector gradient_;
};

Status IterativeRegSqp::solve(Iterate& w, const Start& /*start*/) {
  forget_curvature(w);
  least_gamma_ = step_.inverse_hessian().gamma();
  row_size_ = std::max(1.0, step_.jacobian_norm(w) / kOrdinaryNorm);
  ratio_ = kFirstRatio * row_size_ * row_size_;
  residual_ = search_.residual_of(w);
  begin_outer(w);

  for (;;) {
    if (!step_.compute(w, gradient_for_estimate(w), outer_.delta)) return broken_down();
    const Measures& now = monitor_.current();
    if (model_.offers().preconditioner && now.stationarity <= monitor_.tolerance() &&
        now.violation > monitor_.tolerance()) {
      step_.refine(outer_.delta);
    }
    const auto outcome = search_.run(w, residual_.primal, outer_, extrapolating_);
    if (outcome != IterativeSearch::Outcome::kFound) {
      if (step_.inverse_hessian().pairs() > 0) {
        forget_curvature(w);
        continue;
      }
      const bool undefined = outcome == IterativeSearch::Outcome::kUndefined;
      return undefined ? Status::kEvaluationFailed : Status::kStalled;
    }

    const Progress progress{
        .step = search_.length(), .delta = outer_.delta, .note = extrapolating_ ? "" : "inner"};
    accept(w);
    if (monitor_.finished(w, progress)) return monitor_.status();

    const bool solved = subproblem_solved();
    if (solved && residual_.primal > kLag * outer_primal_) ratio_ *= kRatioCut;
    if (ratio_ < kLeastRatio) return Status::kInfeasible;
    if (!solved && !outer_.reached(residual_)) continue;
    if (too_stiff()) ratio_ = std::min(kRatioRise * ratio_, kFirstRatio * row_size_ * row_size_);
    begin_outer(w);
  }
}

// B starts as the multiple of I whose step along the gradient is as long as x is large.
void IterativeRegSqp::forget_curvature(const Iterate& w) {
  const double size = extent(model_, w.x, context_.reducer);
  const double slope =
      context_.reducer.max(std::max(norm_inf(w.g), norm_inf(w.lagrangian_gradient)));
  const double gamma = slope > 0 ? size / slope : 1;
  const Index memory = context_.options.integer(option::kLbfgsMemory);
  step_.reset(memory > 0 ? memory : kMemory, std::min(gamma, kLargestFirstGamma));
}

void IterativeRegSqp::begin_outer(const Iterate& w) {
  copy(w.y, outer_.estimate);
  outer_.delta = ratio_ * least_gamma_;
  outer_.weight = least_gamma_ * row_size_;
  outer_.target = kTheta * residual_.total(outer_.weight);
  outer_primal_ = residual_.primal;
  extrapolating_ = true;
}

View IterativeRegSqp::gradient_for_estimate(const Iterate& w) {
  if (extrapolating_) return w.lagrangian_gradient;
  multiply_jacobian_transposed(model_, w, outer_.estimate, gradient_);
  axpy(1, w.g, gradient_);
  return gradient_;
}

void IterativeRegSqp::accept(Iterate& w) {
  step_.learn(w, search_.point(), search_.length());
  std::swap(w, search_.point());
  residual_ = search_.residual();
  extrapolating_ = false;
  const double gamma = step_.inverse_hessian().gamma();
  least_gamma_ = std::min(least_gamma_, gamma);
  context_.log.detail(step_.iterations(), " LSMR iterations, gamma ", gamma);
}

// A full step gained less than the penalty term still holds: only new multipliers, or a stiffer
// penalty, can do much more.
bool IterativeRegSqp::subproblem_solved() const {
  return search_.length() == 1 &&
         step_.decrement() * outer_.delta < residual_.primal * residual_.primal;
}

// The search had to halve the step although the violation is the far smaller part of the residual.
bool IterativeRegSqp::too_stiff() const {
  return search_.length() < 0.5 && 10 * residual_.primal < outer_.weight * residual_.dual;
}

Status IterativeRegSqp::broken_down() const {
  if (model_.offers().preconditioner) {
    context_.log.write(KEEL_LOG_SUMMARY,
                       "LSMR broke down. Check that the preconditioner is symmetric and positive "
                       "definite.");
  }
  return Status::kStalled;
}

}  // namespace

std::unique_ptr<Method> make_iterative_regsqp(const Environment& environment) {
  return std::make_unique<IterativeRegSqp>(environment);
}

}  // namespace keel
