#include "methods/s2qp/predictor.hpp"

#include "subproblem/qp/guess.hpp"

namespace keel::s2qp {
namespace {

constexpr double kPenaltyGrowth = 10;  // sigma_e
constexpr double kLargestPenalty = 1e12;
constexpr double kTightening = 0.1;  // eta_c and epsilon_c of Algorithm 3.1

// Steering (Byrd, Nocedal and Waltz 2008): the share of the best possible gain in linearized
// feasibility that the predictor must reach, and epsilon_a of (3.17).
constexpr double kFeasibilityShare = 0.1;
constexpr double kDecreaseShare = 0.1;

// A predictor that leaves no more than this fraction of the violation spares the linear program.
constexpr double kGoodEnough = 0.5;

// Linearized violations below this fraction of the present one count as zero.
constexpr double kNegligible = 1e-7;

// When sigma is over kExcess times the multipliers, it falls towards kMargin times them. That
// happens at most kRelaxations times in a solve, so that sigma is constant in the end.
constexpr double kExcess = 10;
constexpr double kMargin = 2;
constexpr double kLargestDrop = 100;
constexpr int kRelaxations = 30;
constexpr double kSmallestPenalty = 1e-4;

}  // namespace

bool PenaltySequence::calls_for_increase(double criticality, double violation) {
  if (criticality > criticality_) return false;
  if (violation > feasibility_) {
    criticality_ *= kTightening;
    return true;
  }
  feasibility_ *= kTightening;
  criticality_ = kTightening * feasibility_;
  return false;
}

Predictor::Predictor(const Environment& environment, PenaltyModel& penalty, ElasticQp& qp)
    : model_(environment.model),
      options_(environment.context.options),
      penalty_(penalty),
      qp_(qp),
      solution_(model_.n(), model_.m()),
      most_feasible_(solution_),
      gradient_(model_.n()) {}

void Predictor::reset(const Iterate& w) {
  penalty_.set_sigma(std::max(options_[kPenalty], kMargin * norm_inf(w.y)));
  sequence_ = {};
  relaxations_ = 0;
  guess_active_set(w, model_.bounds(), solution_);
}

bool Predictor::compute(const Iterate& w, const Symmetric& convex, double radius, bool may_update) {
  if (!qp_.predict(w, convex, radius, solution_)) return false;
  if (!may_update) return true;
  return options_.choice<PenaltyUpdate>(kPenaltyUpdate) == PenaltyUpdate::kSteering
             ? steer(w, convex, radius)
             : follow_sequence(w, convex, radius);
}

bool Predictor::raise_penalty() {
  if (!(penalty_.sigma() < kLargestPenalty)) return false;
  penalty_.set_sigma(kPenaltyGrowth * penalty_.sigma());
  return true;
}

bool Predictor::steer(const Iterate& w, const Symmetric& convex, double radius) {
  const double violation = penalty_.violation(w.c);
  const double slack = kNegligible * violation + penalty_.violation_noise(w);
  if (!elastic()) {
    relax_penalty(w);
  } else if (linear_violation(w, solution_) > kGoodEnough * violation) {
    const double target = feasibility_target(w, radius, slack) + slack;
    while (elastic() && linear_violation(w, solution_) > target && raise_penalty()) {
      if (!qp_.predict(w, convex, radius, solution_)) return false;
    }
  }

  // (3.17). The step minimizes the model for a smaller sigma, and gains more with a larger one.
  const double gain = violation - linear_violation(w, solution_);
  const double shortfall =
      kDecreaseShare * penalty_.sigma() * gain - penalty_.decrease(w, convex, solution_.step);
  if (gain > slack && shortfall > 0) {
    penalty_.set_sigma(penalty_.sigma() + shortfall / ((1 - kDecreaseShare) * gain));
  }
  return true;
}

// The linearized violation that the predictor must reach: zero if some step does, and otherwise a
// share of the way to the least there is.
double Predictor::feasibility_target(const Iterate& w, double radius, double slack) {
  most_feasible_ = solution_;
  if (!qp_.reduce_violation(w, radius, most_feasible_)) return kInfinity;
  const double violation = penalty_.violation(w.c);
  const double least = std::min(linear_violation(w, most_feasible_), violation);
  return least <= slack ? least : violation - kFeasibilityShare * (violation - least);
}

// A sigma that a poor start made far larger than the multipliers allows only short steps along
// curved constraints. The predictor is the same for every sigma above its multipliers.
void Predictor::relax_penalty(const Iterate& w) {
  const double needed = std::max({norm_inf(solution_.y), norm_inf(w.y), kSmallestPenalty});
  if (penalty_.sigma() > kExcess * needed && relaxations_ < kRelaxations) {
    penalty_.set_sigma(std::max(kMargin * needed, penalty_.sigma() / kLargestDrop));
    ++relaxations_;
  }
}

bool Predictor::follow_sequence(const Iterate& w, const Symmetric& convex, double radius) {
  const Bounds& bounds = model_.bounds();
  double violation = 0;
  for (Index i = 0; i < model_.m(); ++i) {
    violation = std::max({violation, bounds.row_lower[i] - w.c[i], w.c[i] - bounds.row_upper[i]});
  }
  if (!sequence_.calls_for_increase(criticality(w), violation) || !raise_penalty()) return true;
  return qp_.predict(w, convex, radius, solution_);
}

bool Predictor::elastic() const {
  return std::any_of(solution_.rows.begin(), solution_.rows.end(), [](Activity row) {
    return row == Activity::kBelow || row == Activity::kAbove;
  });
}

double Predictor::linear_violation(const Iterate& w, const QpSolution& solution) {
  return penalty_.violation(penalty_.linearized(w, solution.step));
}

// The least epsilon for which w and the predictor's multipliers satisfy (3.1). The multiplier of
// a row is right when a projected step on it, within [-sigma, sigma], goes nowhere.
double Predictor::criticality(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  multiply_transposed(model_.jacobian_pattern(), w.jacobian, solution_.y, gradient_);
  axpy(1, w.g, gradient_);
  const double size = 1 + norm_inf(w.g);
  double error = 0;
  for (Index j = 0; j < model_.n(); ++j) {
    const double moved = project(w.x[j] - gradient_[j] / size, bounds.lower[j], bounds.upper[j]);
    error = std::max(error, std::abs(moved - w.x[j]));
  }
  for (Index i = 0; i < model_.m(); ++i) {
    const double pi = solution_.y[i] / penalty_.sigma();
    const double shifted = w.c[i] + pi;
    const double excess = shifted - project(shifted, bounds.row_lower[i], bounds.row_upper[i]);
    error = std::max(error, std::abs(project(excess, -1, 1) - pi));
  }
  return error;
}

}  // namespace keel::s2qp
