// The test of the extrapolation step, (14) of Arreckx and Orban (2016), widened so that fewer
// steps need inner iterations: the step is also kept, whole, corrected or shortened, if a filter
// admits it. The filter's rules are those of Wächter and Biegler (2006).
#pragma once

#include "methods/regsqp/filter.hpp"
#include "methods/regsqp/watchdog.hpp"
#include "subproblem/interior_newton.hpp"

namespace keel {

class Extrapolation {
 public:
  // `corrected` is working room.
  Extrapolation(InteriorNewton& newton, const Monitor& monitor, Direction& corrected);

  void begin();

  // Forgets earlier points: they belong to another barrier problem.
  void forget() { filter_.clear(); }

  // Moves w along d, which was computed with this mu. Returns the step length, or zero if there is
  // none to take.
  double search(Iterate& w, const Direction& d, double mu);

  // After each search. True if the watchdog has moved w back to an earlier point.
  bool went_back(Iterate& w, bool stepped);

  // For the inner iterations: bars the way back to w, and asks whether a later point will do.
  void bar(const Iterate& w) { filter_.add(here(w)); }
  bool admits(const Iterate& w, double mu) const { return filter_.admits(here(w), mu); }

 private:
  enum class Verdict {
    kUndefined,
    kRejected,
    kDescends,  // as its slope promised
    kImproves,  // on the current point, which then joins the filter
  };

  struct Trial {
    Verdict verdict = Verdict::kUndefined;
    double violation = kInfinity;
    double change = kInfinity;  // of the barrier objective
  };

  Filter::Entry here(const Iterate& w) const;
  Trial judge(const Iterate& w, const Direction& d, double alpha, double nominal_alpha);
  bool take(Iterate& w, const Direction& d, double alpha, Verdict verdict);
  bool rescue(Iterate& w, const Direction& d, const Trial& rejected);
  bool correct(Iterate& w, const Direction& d, double violation);
  bool take_on_trial(Iterate& w, const Direction& d);
  bool take_for_its_residual(Iterate& w, const Direction& d, double factor);
  void note_blocking();
  bool nearly_feasible() const { return current_.violation <= small_violation_; }
  double shortest_step() const;

  InteriorNewton& newton_;
  const Monitor& monitor_;
  Direction& corrected_;
  Vector shifted_;
  Filter filter_;
  Watchdog watchdog_;
  double small_violation_ = 0;
  double large_violation_ = 0;
  int blocked_ = 0;  // searches in a row in which the filter stood in the way

  // Of the current search.
  double mu_ = 0;
  double slope_ = 0;
  Filter::Entry current_{};
  bool filter_blocked_ = false;
};

}  // namespace keel
