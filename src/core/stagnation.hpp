// Decides from the measures alone that a run has stopped making progress.
#pragma once

#include "core/optimality.hpp"

namespace keel {

class Stagnation {
 public:
  // Takes each iterate in turn, and says whether to give up. Patience is shorter at a point that
  // is already acceptable.
  bool stalled(const Measures& measures, bool acceptable);

 private:
  double least_error_ = kInfinity;
  double least_violation_ = kInfinity;
  double last_objective_ = kInfinity;
  double previous_objective_ = kInfinity;
  int idle_ = 0;
  int noise_idle_ = 0;
  int acceptable_idle_ = 0;
};

}  // namespace keel
