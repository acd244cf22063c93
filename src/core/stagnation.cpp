#include "core/stagnation.hpp"

namespace keel {
namespace {

// A run has stalled after so many iterates without progress, or a third as many once its residuals
// have been tiny.
constexpr int kPatience = 60;

// It creeps after so many in which the error has not fallen tenfold.
constexpr int kCreepingPatience = 300;

// Fewer will do in the noise around a solution, where the scaled error is below kSmallError and the
// objective changes by less than kNoise of itself.
constexpr int kNoisePatience = 8;
constexpr double kSmallError = 1e-9;
constexpr double kNoise = 1e-12;

// Progress is an error or a violation below this share of the least so far,
constexpr double kImprovement = 0.9;

// or an objective that has fallen by this share of itself. At an infeasible point that proves much
// less.
constexpr double kFeasibleFall = 1e-7;
constexpr double kInfeasibleFall = 1e-2;

}  // namespace

bool Stagnation::creeping() const { return since_milestone_ >= kCreepingPatience; }

bool Stagnation::stalled(const Measures& measures, bool feasible, double size) {
  ++idle_;
  ++error_idle_;
  const bool still = std::abs(measures.objective - previous_objective_) <= kNoise * size &&
                     measures.scaled_error <= kSmallError;
  previous_objective_ = measures.objective;
  noise_idle_ = still ? noise_idle_ + 1 : 0;

  const double error = std::max(measures.error(), measures.scaled_error);
  since_milestone_ = error < milestone_ / 10 ? 0 : since_milestone_ + 1;
  if (since_milestone_ == 0) milestone_ = error;
  if (error < kImprovement * least_error_) {
    least_error_ = error;
    idle_ = error_idle_ = noise_idle_ = 0;
  }
  // The objective may have to rise on the way to feasibility, and is judged afresh from there.
  const bool more_feasible = measures.violation < kImprovement * least_violation_;
  if (more_feasible) least_violation_ = measures.violation;
  if (more_feasible ||
      least_objective_ - measures.objective > (feasible ? kFeasibleFall : kInfeasibleFall) * size) {
    least_objective_ = measures.objective;
    idle_ = 0;
  }
  return idle_ >= (least_error_ <= 10 * kSmallError ? kPatience / 3 : kPatience) ||
         noise_idle_ >= kNoisePatience;
}

}  // namespace keel
