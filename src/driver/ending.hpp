// The one place that decides how a solve ends, from the evidence that its attempts have left.
#pragma once

#include "core/monitor.hpp"

namespace keel {

struct Evidence {
  // How the last attempt stopped. Success means that the monitor's best point has passed the
  // verdict, and that no feasible point with a lower objective has been seen.
  Status last = Status::kEvaluationFailed;

  // A stationary point of the violation that shaking could not improve.
  std::optional<Record> least_violation;

  // The linear rows conflict, and that point minimizes only their violation.
  bool only_linear_rows = false;

  bool wrong_derivative = false;
};

// Leaves the point to return as the monitor's best.
Status decide_ending(const Evidence& evidence, Monitor& monitor, const Options& options);

}  // namespace keel
