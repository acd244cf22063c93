#include "core/stagnation.hpp"

namespace keel {
namespace {

constexpr int kPatience = 60;
constexpr int kAcceptablePatience = 25;

// In the noise around a solution, with a violation and an objective that no longer change at all.
constexpr int kNoisePatience = 8;
constexpr double kNoise = 1e-12;

// Progress is a new least error or violation by this factor,
constexpr double kImprovement = 0.9;

// or a change of the objective, by this share of itself, that is not just noise.
constexpr double kObjectiveChange = 1e-9;

}  // namespace

bool Stagnation::stalled(const Measures& measures, bool acceptable) {
  ++idle_;
  acceptable_idle_ = acceptable ? acceptable_idle_ + 1 : 0;

  const bool still =
      std::abs(measures.objective - previous_objective_) <= kNoise * std::abs(measures.objective) &&
      measures.scaled_error <= kNoise * 1e3;
  previous_objective_ = measures.objective;
  noise_idle_ = still ? noise_idle_ + 1 : 0;

  const double error = std::max(measures.error(), measures.scaled_error);
  if (error < kImprovement * least_error_) {
    least_error_ = error;
    idle_ = acceptable_idle_ = noise_idle_ = 0;
  }
  if (measures.violation < kImprovement * least_violation_) {
    least_violation_ = measures.violation;
    idle_ = 0;
  }
  // The objective may have to rise on the way to feasibility, so both directions count.
  const double change = std::abs(measures.objective - last_objective_);
  if (change > kObjectiveChange * std::abs(measures.objective)) {
    last_objective_ = measures.objective;
    idle_ = 0;
  }
  return idle_ >= kPatience || noise_idle_ >= kNoisePatience ||
         acceptable_idle_ >= kAcceptablePatience;
}

}  // namespace keel
