// Decides from the measures alone that a run has stopped making progress.
#pragma once

#include "core/optimality.hpp"

namespace keel {

class Stagnation {
 public:
  // Takes each iterate in turn, and says whether to give up. Changes of the objective are measured
  // against `size`.
  bool stalled(const Measures& measures, bool feasible, double size);

  // Iterates since the error last fell by a tenth.
  int idle() const { return error_idle_; }

  // Whether the error has not fallen tenfold for a very long time, whatever the objective does.
  bool creeping() const;

  // Iterates since anything improved.
  int fruitless() const { return idle_; }

 private:
  double least_error_ = kInfinity;
  double least_violation_ = kInfinity;
  double least_objective_ = kInfinity;
  double previous_objective_ = kInfinity;
  double milestone_ = kInfinity;
  int since_milestone_ = 0;
  int idle_ = 0;
  int error_idle_ = 0;
  int noise_idle_ = 0;
};

}  // namespace keel
