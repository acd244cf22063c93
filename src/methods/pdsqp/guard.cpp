#include "methods/pdsqp/guard.hpp"

#include "core/optimality.hpp"

namespace keel::pdsqp {
namespace {

// Newton's method often gets worse before it converges.
constexpr int kPatience = 30;

// From the 2013 paper: the weight of the other residual in a record, and the first tolerance on
// the gradient of M. Each target is halved when it is met.
constexpr double kOtherWeight = 1e-5;
constexpr double kFirstTolerance = 1e-2;

// At a nearly feasible point, a fall of f by this share of max(1, |f|) is a record too.
constexpr double kNearlyFeasible = 1e-4;
constexpr double kObjectiveShare = 1e-4;

// A step is blocked if even its linearization keeps this share of the violation.
constexpr double kBlocked = 0.5;
constexpr int kMostBlockedSteps = 12;
constexpr double kViolationProgress = 0.9;

bool meets(double value, double& target) {
  if (value >= target) return false;
  target = value / 2;
  return true;
}

}  // namespace

void EstimateGuard::observe(const StepReport& step) {
  since_record_ = sets_record(step) ? 0 : since_record_ + 1;

  // After a full step y is the first-order estimate, and the gradient of M that of the Lagrangian.
  const double tolerance = std::ldexp(kFirstTolerance, -minimizations_);
  if (frozen() && step.alpha == 1 && step.stationarity <= tolerance) {
    ++minimizations_;
    since_record_ = 0;
  }
}

bool EstimateGuard::frozen() const { return since_record_ > kPatience; }

bool EstimateGuard::sets_record(const StepReport& step) {
  const bool feasibility =
      meets(step.violation + kOtherWeight * step.stationarity, feasibility_target_);
  const bool optimality =
      meets(step.stationarity + kOtherWeight * step.violation, optimality_target_);
  const bool objective = step.violation <= kNearlyFeasible && step.objective < objective_target_;
  if (objective) {
    objective_target_ = step.objective - kObjectiveShare * std::max(1.0, std::abs(step.objective));
  }
  return feasibility || optimality || objective;
}

bool InfeasibilityWatch::stuck(const StepReport& step) {
  if (step.violation_predicted >= kBlocked * step.violation_before) ++blocked_steps_;
  if (step.violation < std::max(target_, kFeasible)) blocked_steps_ = 0;
  if (blocked_steps_ == 0) target_ = kViolationProgress * step.violation;
  return blocked_steps_ >= kMostBlockedSteps;
}

}  // namespace keel::pdsqp
