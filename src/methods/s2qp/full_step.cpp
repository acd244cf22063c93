#include "methods/s2qp/full_step.hpp"

namespace keel::s2qp {
namespace {

constexpr double kCauchyShare = 0.1;  // eta of (1.7)

// Halvings of an (SEQP) step that is bent by the bounds.
constexpr int kHalvings = 10;

}  // namespace

FullStep::FullStep(const Environment& environment, PenaltyModel& penalty, ElasticQp& qp)
    : bounds_(environment.model.bounds()),
      options_(environment.context.options),
      penalty_(penalty),
      qp_(qp),
      equality_qp_(environment),
      solution_(environment.model.n(), environment.model.m()),
      cauchy_{.x = solution_.step, .y = solution_.y, .kind = "cauchy"},
      full_(cauchy_),
      candidate_(solution_.step) {}

const Step& FullStep::cauchy(const Iterate& w, const Symmetric& faithful,
                             const QpSolution& predictor) {
  cauchy_.x = predictor.step;
  scale(penalty_.cauchy_length(w, faithful, predictor.step), cauchy_.x);
  cauchy_.y = predictor.y;
  cauchy_.decrease = penalty_.decrease(w, faithful, cauchy_.x);
  return cauchy_;
}

const Step& FullStep::compute(const Iterate& w, const Symmetric& faithful,
                              const QpSolution& predictor, double radius) {
  cauchy(w, faithful, predictor);
  const bool found = options_.choice<StepKind>(kStep) == StepKind::kSiqp
                         ? inequality_step(w, faithful, predictor, radius)
                         : equality_step(w, faithful, predictor, radius);
  const double required = kCauchyShare * cauchy_.decrease - penalty_.merit_noise(w);
  return found && full_.decrease >= required ? full_ : cauchy_;
}

// The QP solver shifts H until its step descends from the Cauchy point, which takes the place of
// the descent constraint.
bool FullStep::inequality_step(const Iterate& w, const Symmetric& faithful,
                               const QpSolution& predictor, double radius) {
  solution_ = predictor;
  if (!qp_.improve(w, faithful, cauchy_.x, radius, solution_)) return false;
  combine(cauchy_.x, 1, solution_.step, full_.x);
  full_.y = solution_.y;
  full_.decrease = penalty_.decrease(w, faithful, full_.x);
  full_.kind = "siqp";
  return true;
}

// (SEQP) ignores the inactive constraints, so its step is projected on the bounds and shortened
// for as long as the model gains by that.
bool FullStep::equality_step(const Iterate& w, const Symmetric& faithful,
                             const QpSolution& predictor, double radius) {
  const View gradient = penalty_.gradient(w, faithful, predictor.step);
  if (!equality_qp_.solve(w, faithful, predictor, gradient, radius)) return false;
  copy(equality_qp_.y(), full_.y);
  full_.kind = "seqp";
  full_.decrease = -kInfinity;
  const double noise = penalty_.merit_noise(w);
  for (int count = 0; count < kHalvings; ++count) {
    combine(predictor.step, std::ldexp(1.0, -count), equality_qp_.step(), candidate_);
    for (Index j = 0; j < length(candidate_); ++j) {
      candidate_[j] = project(candidate_[j], bounds_.lower[j] - w.x[j], bounds_.upper[j] - w.x[j]);
    }
    const double decrease = penalty_.decrease(w, faithful, candidate_);
    if (decrease <= full_.decrease + noise) break;
    full_.decrease = decrease;
    std::swap(full_.x, candidate_);
  }
  return true;
}

}  // namespace keel::s2qp
