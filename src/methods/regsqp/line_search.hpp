// Backtracks along a Newton step until the funnel accepts a point. It stands in for test (14) of
// Arreckx and Orban (2016), which cannot tell a minimum from a maximum.
#pragma once

#include "core/monitor.hpp"
#include "methods/regsqp/funnel.hpp"
#include "methods/regsqp/watchdog.hpp"

namespace keel {

// The least shifts of the Hessian to try in turn, until the search finds a step.
inline constexpr double kDampings[] = {0, 1e-4, 1};

// Steps that must satisfy the linearized rows and stay inside the bounds can shrink to nothing at
// an infeasible point (Wächter and Biegler, 2000). The iterates are then jammed.
class Jam {
 public:
  // After each step. True, and starts counting again, after kMostShortSteps short ones in a row.
  bool after(double alpha, bool feasible) {
    count_ = alpha < kShortStep && !feasible ? count_ % kMostShortSteps + 1 : 0;
    return count_ == kMostShortSteps;
  }

 private:
  static constexpr int kMostShortSteps = 8;
  static constexpr double kShortStep = 1e-2;

  int count_ = 0;
};

// Every call but the constructor is collective.
class LineSearch {
 public:
  // `corrected` is working room.
  LineSearch(BarrierPoint& point, const Monitor& monitor, Direction& corrected);

  void begin();

  // Follows a change of units that multiplied the violation by `ratio`.
  void rescale(double ratio);

  // Moves w along d, which was computed with this mu. Returns the step length, or zero if there is
  // none to take.
  double search(Iterate& w, const Direction& d, double mu);

  // Takes all of d, or returns false.
  bool take_whole(Iterate& w, const Direction& d, double mu);

  bool on_trial() const { return watchdog_.watching(); }

  // After each search. True if the watchdog has moved w back to an earlier point.
  bool went_back(Iterate& w, bool stepped);

 private:
  void set_line(const Iterate& w, const Direction& d, double mu);
  double first_length(const Direction& d, bool infeasible);
  bool try_step(const Iterate& w, const Direction& d, double alpha);
  bool take_if_better(Iterate& w, const Direction& d);
  bool take_for_its_residual(Iterate& w, const Direction& d);
  double take_corrected(Iterate& w, const Direction& d);
  bool take_on_trial(Iterate& w, const Direction& d);

  BarrierPoint& point_;
  const Monitor& monitor_;
  Direction& corrected_;
  Funnel funnel_;
  Watchdog watchdog_;

  // Of the current search.
  double mu_ = 0;
  BarrierPoint::StepSize size_{};
  Funnel::Line line_{};
  Funnel::Trial trial_{};
};

}  // namespace keel
