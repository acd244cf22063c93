#include "methods/fletcher/step_search.hpp"

#include <utility>

#include "model/row_noise.hpp"

namespace keel::fletcher {
namespace {

// Rounding delays CG beyond its n iterations.
constexpr double kCgIterationsPerVariable = 3;
constexpr std::int64_t kSpareCgIterations = 20;

constexpr double kCap = 100;             // on the squared violation, over max(m, its first value)
constexpr double kNearCap = 0.1;         // of the cap
constexpr double kMostCorrection = 0.5;  // over the step's length
constexpr double kWindfall = 2;          // a ratio too good to trust
constexpr double kShortestFraction = 1e-12;
constexpr double kShortStep = 1e-5;  // over the size of x

// Changes of the penalty below this share of max(1, |f|) may be errors of evaluation or of the
// solves. Such a step is judged by whether the optimality error falls by kProgress.
constexpr double kResolution = 1e-10;
constexpr double kProgress = 0.9;
constexpr double kFairRatio = (TrustRegion::kPoor + TrustRegion::kGood) / 2;

}  // namespace

StepSearch::StepSearch(Model& model, const Reducer& reducer, Penalty& penalty,
                       LinearConstraints& linear)
    : model_(model),
      reducer_(reducer),
      penalty_(penalty),
      linear_(linear),
      cg_(model.n(), reducer),
      step_(model.n()),
      correction_(model.n()),
      residual_(model.m()),
      weighted_(model.m()),
      trial_(make_iterate(model)) {}

void StepSearch::reset(const Iterate& w) {
  cg_iterations_ =
      kSpareCgIterations + std::llround(kCgIterationsPerVariable * reducer_.sum(model_.n()));
  violation_ = squared_violation(w);
  cap_ = kCap * std::max(reducer_.sum(model_.m()), violation_);
  taken_ = 0;
  report_ = {};
  reopen();
}

bool StepSearch::enter_linear_constraints(Iterate& w) {
  if (!linear_.step_to_feasibility(w, step_)) return false;
  combine(w.x, 1, step_, trial_.x);
  copy(w.y, trial_.y);
  if (!evaluate_values(model_, trial_) || !linear_.hold(w, trial_)) return false;
  if (!evaluate_derivatives(model_, trial_)) return false;
  std::swap(w, trial_);
  return true;
}

bool StepSearch::advance(Iterate& w, const Parameters& parameters, double forcing) {
  parameters_ = parameters;
  here_ = penalty_.terms();
  row_noise_ = estimate_row_noise(model_, reducer_, w, step_, residual_).lagrangian;
  find_arc(w, forcing);
  report_ = {};
  capped_ = false;
  doubt_ = newton_.ending == CgResult::Ending::kIterationLimit;

  const double shortest = kEpsilon * std::sqrt(here_.xx);
  for (double t = 1; t > kShortestFraction; t = region_.radius / newton_.norm) {
    const double length = t * newton_.norm;
    const double quality = visit(w, t) ? ratio(t) : -kInfinity;
    report_.poor = report_.poor || !(quality >= TrustRegion::kGood);
    if (region_.accepts(quality, length)) {
      report_.strayed = capped_ && trial_violation_ > std::max(violation_, kNearCap * cap_);
      std::swap(violation_, trial_violation_);
      penalty_.learn(w, trial_);
      std::swap(w, trial_);
      penalty_.follow(w);
      taken_ = length;
      return length > shortest;
    }
    doubt_ = doubt_ || length < kShortStep * here_.size();
    if (!(length > shortest)) break;
  }
  return false;
}

bool StepSearch::retreat(Iterate& w) {
  if (taken_ == 0) return false;
  std::swap(w, trial_);
  std::swap(violation_, trial_violation_);
  region_.radius = TrustRegion::kRetreat * std::exchange(taken_, 0);
  report_ = {.poor = true};
  return true;
}

void StepSearch::precondition(Span residual, Span out) {
  linear_.project(*origin_, residual);
  copy(residual, out);
}

// A step along curved constraints raises the term in sigma by the fourth power of its length,
// which the quadratic model cannot see. The correction cancels that.
void StepSearch::find_arc(const Iterate& w, double forcing) {
  origin_ = &w;
  const CgLimits limits{
      .radius = region_.radius, .relative = forcing, .iterations = cg_iterations_};
  newton_ = cg_.solve(*this, penalty_.gradient(), limits, step_);
  slope_ = reducer_.dot(penalty_.gradient(), step_);

  // Rounding and inexact projections would add up over the iterations.
  if (linear_.active() && linear_.step_to_feasibility(w, correction_)) axpy(1, correction_, step_);

  taken_ = bend_ = 0;
  combine(w.x, 1, step_, trial_.x);
  if (!(newton_.norm > 0) || !model_.constraints(trial_.x, trial_.c)) return;
  penalty_.second_order_correction(step_, trial_, correction_);
  linear_.project(w, correction_);
  bend_ = reducer_.norm2(correction_) / newton_.norm;
}

// Moves trial_ and the penalty along the arc. False where either is undefined, or past the cap.
bool StepSearch::visit(const Iterate& w, double t) {
  combine(w.x, t, step_, trial_.x);
  if (bend_ > 0 && t * bend_ <= kMostCorrection) axpy(t * t, correction_, trial_.x);
  copy(w.y, trial_.y);
  if (!evaluate_values(model_, trial_)) return false;
  try {
    trial_violation_ = squared_violation(trial_);
    if (!(trial_violation_ <= cap_)) {
      capped_ = true;
      return false;
    }
    return evaluate_derivatives(model_, trial_) && penalty_.move_to(trial_, parameters_.delta);
  } catch (const UndefinedProduct&) {
    return false;
  }
}

// Of the actual to the predicted decrease at trial_. The noise allowed is relative to f, since
// with no objective the penalty is accurate however small it is.
double StepSearch::ratio(double t) {
  const Terms& there = penalty_.terms();
  const double predicted = t * t * (newton_.decrease + slope_) - t * slope_;
  const double actual = here_.value(parameters_) - there.value(parameters_);
  const double noise = 10 * kEpsilon * (std::abs(here_.f) + std::abs(here_.ry)) + row_noise_;
  const double ratio = (actual + noise) / (predicted + noise);

  // The penalty is unbounded below where r'y runs off. It begins with a step away from feasibility
  // that leaves the linearization behind, or that gains far more than predicted while f rises.
  const bool windfall = ratio > kWindfall && there.f > here_.f + predicted;
  if (trial_violation_ > violation_ && (windfall || t * bend_ > 1)) return -kInfinity;

  const bool unresolved = std::abs(actual) < kResolution * std::max(1.0, std::abs(here_.f));
  if (unresolved && there.error(parameters_) < kProgress * here_.error(parameters_)) {
    return ratio > kFairRatio ? ratio : kFairRatio;
  }
  if (ratio < TrustRegion::kGood && here_.lagrangian() - there.lagrangian() > predicted / 2 &&
      parameters_.sigma * (there.rw - here_.rw) > predicted / 4) {
    report_.hampered = true;
  }
  return ratio;
}

// In the preconditioner's norm, if there is one. The rows of a differential equation magnify a
// rough error in x by 1 / h^2, so their 2-norm says little about the distance from feasibility.
double StepSearch::squared_violation(const Iterate& w) {
  combine(w.c, -1, model_.bounds().row_lower, residual_);
  if (!model_.offers().preconditioner || model_.offers().jacobian_matrix)
    return reducer_.dot(residual_, residual_);
  model_.precondition(w.x, residual_, weighted_);
  return reducer_.dot(residual_, weighted_);
}

}  // namespace keel::fletcher
