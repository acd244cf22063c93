#include "subproblem/merit/multiplier_method.hpp"

#include <array>

namespace keel {
namespace {

// A subproblem is taken to be unbounded once the violation has grown by this factor.
constexpr double kDivergence = 1e3;

// The solve has stalled after this many subproblems in turn in which no step could be taken.
constexpr int kStuckLimit = 3;

// Rejected steps in a row. Each quarters the radius, so these span all useful lengths.
constexpr int kMostRejections = 100;

// With the multipliers of a warm start, the first subproblems need no room to find them.
constexpr double kWarmMuShare = 1e-2;

// A radius that shrank in the rounding errors of one subproblem must not hold back the next.
constexpr double kLeastFirstRadius = 1e-2;

// A step beyond this share of the radius was held back by it, however small the gradient is.
constexpr double kEdge = 0.3;

// A step is lost in rounding if each entry is below kNegligibleStep * max(|x|, kTinyX).
constexpr double kNegligibleStep = 10 * kEpsilon;
constexpr double kTinyX = 1e-8;

// Above this, multipliers scale the gradient's error, as in Waechter and Biegler (2006), (5).
constexpr double kLargeMultiplier = 100;

}  // namespace

double stationarity_error(const Iterate& w, View gradient, const Bounds& bounds,
                          const Reducer& reducer) {
  std::array norms{0.0, norm_inf(w.y)};
  for (Index j = 0; j < length(w.x); ++j) {
    const double move = project(-gradient[j], bounds.lower[j] - w.x[j], bounds.upper[j] - w.x[j]);
    norms[0] = std::max(norms[0], std::abs(move));
  }
  reducer.max(norms);
  return norms[0] / std::max(1.0, norms[1] / kLargeMultiplier);
}

MultiplierMethod::MultiplierMethod(Model& model, Context& context, Monitor& monitor,
                                   Hessian& hessian, Subproblem& subproblem)
    : model_(model),
      context_(context),
      monitor_(monitor),
      hessian_(hessian),
      subproblem_(subproblem),
      parameters_{.estimate = Vector(model.m())},
      trial_(make_iterate(model)),
      anchor_(trial_) {}

Status MultiplierMethod::solve(Iterate& w, const Settings& settings, bool warm) {
  using enum Subproblem::Origin;
  PenaltySchedule schedule(settings.first_mu * (warm ? kWarmMuShare : 1), settings.rate);
  hessian_.reset();
  reset_radius(w);
  parameters_.nu = settings.nu;
  copy(w.y, parameters_.estimate);

  Subproblem::Origin origin = kStart;
  for (int stuck = 0; stuck < kStuckLimit && !schedule.stagnant();) {
    begin_subproblem(w, schedule, origin);
    const Ending ending = minimize(w, schedule);
    if (ending == Ending::kFinished) return monitor_.status();
    stuck = ending == Ending::kStuck ? stuck + 1 : 0;

    origin = kLowerMu;
    if (ending == Ending::kDiverged) {
      context_.log.detail("the subproblem seems unbounded: back to its start");
      std::swap(w, anchor_);
      reset_radius(w);
      schedule.lower_mu();
    } else if (schedule.advance(subproblem_.residuals(w).violation)) {
      subproblem_.update_estimate(w, parameters_.estimate);
      origin = kNewEstimate;
    }
  }
  const bool infeasible = schedule.stagnant() && !monitor_.feasible(monitor_.current());
  return infeasible ? Status::kInfeasible : Status::kStalled;
}

void MultiplierMethod::reset_radius(const Iterate& w) {
  region_.radius = std::min(extent(model_, w.x, context_.reducer), TrustRegion::kLargest);
}

void MultiplierMethod::begin_subproblem(Iterate& w, const PenaltySchedule& schedule,
                                        Subproblem::Origin origin) {
  const double gamma = schedule.gamma();
  parameters_.mu = schedule.mu();
  parameters_.gamma = gamma;
  for (double& estimate : parameters_.estimate) estimate = project(estimate, -gamma, gamma);
  if (context_.reducer.norm_inf(w.y) > gamma) {
    for (double& y : w.y) y = project(y, -gamma, gamma);
    update_lagrangian_gradient(model_, w);
  }
  anchor_ = w;
  region_.radius = std::max(region_.radius, kLeastFirstRadius);
  subproblem_.begin(w, parameters_, origin);
}

MultiplierMethod::Ending MultiplierMethod::minimize(Iterate& w, const PenaltySchedule& schedule) {
  const double largest_violation = kDivergence * std::max(1.0, subproblem_.residuals(w).violation);
  double last_error = kInfinity;
  for (const char* note = "outer";; note = "") {
    const Step step = take_step(w);
    if (step == Step::kFailed) return Ending::kStuck;
    if (monitor_.finished(w, {.step = region_.radius, .delta = parameters_.mu, .note = note})) {
      return Ending::kFinished;
    }
    const auto [error, violation] = subproblem_.residuals(w);
    if (violation > largest_violation) return Ending::kDiverged;
    if (step != Step::kAtEdge && schedule.solved(error, violation)) return Ending::kSolved;
    if (step == Step::kNegligible && error > last_error / 2) return Ending::kSolved;
    last_error = error;
  }
}

// Shrinks the radius until a step is accepted.
MultiplierMethod::Step MultiplierMethod::take_step(Iterate& w) {
  hessian_.evaluate(w.x, subproblem_.curvature_multipliers(w));
  const double before = subproblem_.value(w);
  for (int count = 0; count < kMostRejections; ++count) {
    const double radius = region_.radius;
    const double predicted = subproblem_.propose(w, radius, trial_);
    const auto [norm, moves] = measure_step(w);
    if (region_.accepts(try_step(w, before, predicted), norm)) {
      subproblem_.accept();
      hessian_.learn(w, trial_);
      std::swap(w, trial_);
      if (!moves || predicted <= rounding_error(before)) return Step::kNegligible;
      return norm > kEdge * radius ? Step::kAtEdge : Step::kInside;
    }
    if (!moves) break;
  }
  return Step::kFailed;
}

// The ratio of the proposal, or of its correction. If that is acceptable, trial_ is complete.
double MultiplierMethod::try_step(const Iterate& w, double before, double predicted) {
  const auto evaluate = [&] {
    if (!evaluate_values(model_, trial_)) return -kInfinity;
    return decrease_ratio(before, subproblem_.trial_value(trial_), predicted);
  };
  double ratio = evaluate();
  const bool poor = -kInfinity < ratio && ratio < TrustRegion::kPoor;
  if (poor && subproblem_.correct(w, region_.radius, trial_)) ratio = evaluate();
  context_.log.detail("radius ", region_.radius, ", predicted ", predicted, ", ratio ", ratio);
  const bool undefined = ratio >= TrustRegion::kAccept && !evaluate_derivatives(model_, trial_);
  return undefined ? -kInfinity : ratio;
}

MultiplierMethod::StepSize MultiplierMethod::measure_step(const Iterate& w) const {
  std::array<double, 2> norms{};
  for (Index j = 0; j < model_.n(); ++j) {
    const double step = std::abs(trial_.x[j] - w.x[j]);
    norms[0] = std::max(norms[0], step);
    norms[1] = std::max(norms[1], step / std::max(std::abs(w.x[j]), kTinyX));
  }
  context_.reducer.max(norms);
  return {norms[0], norms[1] > kNegligibleStep};
}

}  // namespace keel
