// Decides from the measures alone that a run has stopped making progress.
#pragma once

#include "core/optimality.hpp"

namespace keel {

class Stagnation {
 public:
  // Takes each iterate in turn, and says whether to give up.
  bool stalled(const Measures& measures, bool feasible);

  // Whether the error has not fallen tenfold for a very long time, whatever the objective does.
  bool creeping() const;

 private:
  double least_error_ = kInfinity;
  double least_violation_ = kInfinity;
  double least_objective_ = kInfinity;
  double previous_objective_ = kInfinity;
  double milestone_ = kInfinity;
  int since_milestone_ = 0;
  int idle_ = 0;
  int noise_idle_ = 0;
};

}  // namespace keel
