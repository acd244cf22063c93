// Backtracks along a Newton step until the filter accepts a point. It stands in for test (14) of
// Arreckx and Orban (2016), which cannot tell a minimum from a maximum.
#pragma once

#include "core/monitor.hpp"
#include "methods/regsqp/filter.hpp"
#include "methods/regsqp/watchdog.hpp"

namespace keel {

class LineSearch {
 public:
  // `corrected` is working room.
  LineSearch(InteriorNewton& newton, const Monitor& monitor, Direction& corrected);

  void begin();

  // Follows a change of units that multiplied the violation by `ratio`.
  void rescale(double ratio);

  // Moves w along d, which was computed with this mu. Returns the step length, or zero if there is
  // none to take.
  double search(Iterate& w, const Direction& d, double mu);

  // After each search. True if the watchdog has moved w back to an earlier point.
  bool went_back(Iterate& w, bool stepped);

 private:
  double first_length(const Direction& d, bool infeasible);
  bool try_step(const Iterate& w, const Direction& d, double alpha);
  bool take_if_better(Iterate& w, const Direction& d);
  bool take_for_its_residual(Iterate& w, const Direction& d);
  double take_corrected(Iterate& w, const Direction& d);
  bool take_on_trial(Iterate& w, const Direction& d);

  InteriorNewton& newton_;
  const Monitor& monitor_;
  Direction& corrected_;
  Vector shifted_;  // the residual that the corrected step removes
  Filter filter_;
  Watchdog watchdog_;

  // Of the current search.
  double mu_ = 0;
  Filter::Line line_{};
  Filter::Trial trial_{};
};

}  // namespace keel
