#include "methods/pdlcl/elastic_subproblem.hpp"

namespace keel {
namespace {

// As in Friedlander and Saunders (2005), sigma follows the multipliers of the linearized
// constraints, and falls with mu so that the method turns into pdBCL when they mislead. Their least
// sigma is 1; a smaller one lets a subproblem follow curved constraints once the estimate is good.
constexpr double kFirstSigma = 1;
constexpr double kSmallestSigma = 1e-4;
constexpr double kLargestSigma = 1e4;
constexpr double kSigmaMargin = 2;
constexpr double kSigmaCut = 0.1;

// An error below this share of the one that only a new linearization can remove does not count.
constexpr double kLinearizationShare = 0.1;

}  // namespace

ElasticSubproblem::ElasticSubproblem(const Environment& environment, Hessian& hessian)
    : model_(environment.model),
      reducer_(environment.context.reducer),
      hessian_(hessian),
      qp_(model_, environment.context),
      split_{Vector(model_.m()), Vector(model_.m()), Vector(model_.m()), Vector(model_.m())},
      base_jacobian_(model_.jacobian_pattern().nonzeros()),
      state_(model_.m()),
      trial_(model_.m()),
      primal_(model_.n()),
      gradient_(model_.n()),
      dual_(model_.m()) {}

void ElasticSubproblem::begin(const Iterate& w, const MeritParameters& parameters, Origin origin) {
  parameters_ = &parameters;
  switch (origin) {
    case Origin::kStart:
      sigma_ = kFirstSigma;
      qp_.reset(hessian_.largest_rank());
      break;
    case Origin::kNewEstimate:
      sigma_ = project(kSigmaMargin * norm_inf(state_.dy), kSmallestSigma, kLargestSigma);
      break;
    case Origin::kLowerMu:
      sigma_ *= kSigmaCut;
      break;
  }
  split_rows(w);
  copy(w.jacobian, base_jacobian_);
  copy(w.c, state_.linear_c);
  copy(w.y, state_.y);
  fill(state_.dy, 0);
}

// An inequality that is estimated to be active has one slack for both its appearances, so that dy
// can take either sign. Any other row has s = 0 and keeps its own bounds in each: a shared slack
// would charge an inactive row for its curvature.
void ElasticSubproblem::split_rows(const Iterate& w) {
  for (Index i = 0; i < model_.m(); ++i) {
    const double lower = model_.bounds().row_lower[i];
    const double upper = model_.bounds().row_upper[i];
    const bool shared = lower < upper && parameters_->estimate[i] != 0;
    split_.lower[i] = shared ? lower : 0;
    split_.upper[i] = shared ? upper : 0;
    split_.row_lower[i] = shared ? 0 : lower;
    split_.row_upper[i] = shared ? 0 : upper;
    state_.slacks[i] = project(w.c[i], split_.lower[i], split_.upper[i]);
  }
}

double ElasticSubproblem::value(const Iterate& w) { return w.f + rows_value(state_, w.c); }

double ElasticSubproblem::trial_value(const Iterate& trial) {
  return trial.f + rows_value(trial_, trial.c);
}

void ElasticSubproblem::accept() { std::swap(state_, trial_); }

Subproblem::Residuals ElasticSubproblem::residuals(const Iterate& w) {
  const Pattern& pattern = model_.jacobian_pattern();
  multiply_transposed(pattern, w.jacobian, state_.y, gradient_);
  multiply_transposed(pattern, base_jacobian_, state_.dy, primal_);
  axpy(1, primal_, gradient_);
  axpy(1, w.g, gradient_);
  const Bounds& bounds = model_.bounds();
  double error = stationarity_error(w, gradient_, bounds, reducer_);
  double violation = 0;
  for (Index i = 0; i < model_.m(); ++i) {
    const double shifted = w.c[i] + parameters_->mu * w.y[i];
    const double slack = project(shifted, bounds.row_lower[i], bounds.row_upper[i]);
    error = std::max(error, std::abs(row(state_, w.c, i).gap));
    violation = std::max(violation, std::abs(w.c[i] - slack));
  }
  const double whole_error = stationarity_error(w, w.lagrangian_gradient, bounds, reducer_);
  return {error > kLinearizationShare * whole_error ? error : 0, violation};
}

View ElasticSubproblem::curvature_multipliers(const Iterate& /*w*/) { return state_.y; }

double ElasticSubproblem::propose(const Iterate& w, double radius, Iterate& trial) {
  const Bounds& bounds = model_.bounds();
  const double gamma = parameters_->gamma;
  trial_ = state_;
  copy(w.x, trial.x);
  copy(w.y, trial.y);
  if (!qp_.solve({w, bounds, split_, *parameters_, hessian_.matrix(), base_jacobian_, state_.slacks,
                  state_.linear_c, sigma_, radius})) {
    return 0;
  }
  const View p = qp_.step();
  axpy(1, p, trial.x);
  project(trial.x, bounds.lower, bounds.upper);
  axpy(1, qp_.slack_step(), trial_.slacks);
  project(trial_.slacks, split_.lower, split_.upper);
  multiply(model_.jacobian_pattern(), base_jacobian_, p, dual_);
  axpy(1, dual_, trial_.linear_c);
  for (Index i = 0; i < model_.m(); ++i) {
    trial_.y[i] = project(qp_.y()[i], -gamma, gamma);
    trial_.dy[i] = qp_.elastic_multiplier(i);
    trial.y[i] = slack_is_free(trial_, i) ? 0 : trial_.y[i] + trial_.dy[i];
  }

  hessian_.multiply(p, primal_);
  multiply_jacobian(model_, w, p, dual_);
  axpy(1, w.c, dual_);
  return rows_value(state_, w.c) - rows_value(trial_, dual_) - dot(w.g, p) - dot(p, primal_) / 2;
}

// 2 pi - y + dy, for nu = 1.
void ElasticSubproblem::update_estimate(const Iterate& w, Span estimate) {
  for (Index i = 0; i < model_.m(); ++i) {
    estimate[i] = slack_is_free(state_, i) ? 0 : row(state_, w.c, i).weight + state_.dy[i];
  }
}

// Then y + dy is zero but for rounding.
bool ElasticSubproblem::slack_is_free(const State& state, Index i) const {
  return split_.lower[i] < state.slacks[i] && state.slacks[i] < split_.upper[i];
}

MeritRow ElasticSubproblem::row(const State& state, View c, Index i) const {
  return parameters_->merit(split_).row(i, c[i] - state.slacks[i], state.y[i]);
}

double ElasticSubproblem::rows_value(const State& state, View c) const {
  double sum = 0;
  for (Index i = 0; i < model_.m(); ++i) {
    const double linear = state.linear_c[i] - state.slacks[i];
    const double outside = linear - project(linear, split_.row_lower[i], split_.row_upper[i]);
    sum += row(state, c, i).value + ElasticQp::penalty(outside, sigma_, parameters_->mu);
  }
  return sum;
}

}  // namespace keel
