// The watchdog of Chamberlain, Powell, Lemaréchal and Pedersen (1982).
//
// In a narrow curved valley a line search cuts every Newton step short, although the next step or
// two would bring the whole one back to the valley's floor, much farther on. So once steps keep
// being cut, one is taken whole, on trial. If the next few do not get below where it started, the
// method goes back there, and waits longer before the next trial.
#pragma once

#include "subproblem/barrier/point.hpp"

namespace keel {

class Watchdog {
 public:
  explicit Watchdog(BarrierPoint& point) : point_(point) {}

  void begin();

  // A step was rejected at its full length. Whether to take it on trial.
  bool grants_trial();

  // Remembers the point that a trial leaves.
  void depart(const Iterate& w);

  bool watching() const { return steps_left_ > 0; }

  // After each step of a trial. Ends the trial on success; false once it has failed.
  bool goes_well(const Iterate& w, double mu, double small_violation);

  // Ends the trial where it began.
  void go_back(Iterate& w);

 private:
  BarrierPoint& point_;
  BarrierPoint::Snapshot snapshot_;
  int steps_left_ = 0;
  int wait_ = 0;  // cut steps until the next trial
};

}  // namespace keel
