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
  void forget();

  // Moves w along d, which was computed with this delta and mu. Returns the step length, or zero if
  // there is none to take.
  double search(Iterate& w, const Direction& d, double delta, double mu);

  // After each search. True if the watchdog has moved w back to an earlier point.
  bool went_back(Iterate& w, bool stepped);

  // For the inner iterations: bars the way back to w, and asks whether a later point will do.
  void bar(const Iterate& w);
  bool admits(const Iterate& w, double mu) const;

 private:
  enum class Verdict { kUndefined, kRejected, kDescends, kImproves };

  Filter::Entry here(const Iterate& w) const;
  Verdict judge(const Iterate& w, const Direction& d, double alpha, double nominal_alpha);
  bool take(Iterate& w, const Direction& d, double alpha, Verdict verdict);
  bool correct(Iterate& w, const Direction& d, double delta);
  bool lowers_residual(const Iterate& w, const Direction& d, double factor);
  double shortest_step() const;

  static constexpr std::size_t kMemory = 10;

  InteriorNewton& newton_;
  const Monitor& monitor_;
  Direction& corrected_;
  Vector shifted_;
  Filter filter_;
  Watchdog watchdog_;
  std::array<Filter::Entry, kMemory> recent_{};
  std::size_t remembered_ = 0;
  double small_violation_ = 0;
  double large_violation_ = 0;
  double radius_ = kInfinity;
  int blocked_ = 0;

  // Of the current search.
  double mu_ = 0;
  double slope_ = 0;
  Filter::Entry current_{};
  double change_ = 0;
  double trial_violation_ = 0;
  bool filter_blocked_ = false;
};

}  // namespace keel
