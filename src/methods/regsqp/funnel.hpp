// Decides whether a trial point is better than the current one, from the violation theta = |r| and
// the barrier objective phi. As in a filter (Fletcher and Leyffer, 2002), it must improve one or
// the other. Cycles are ruled out by one number instead of a list of earlier points: a limit on
// theta that shrinks with every step that gives up some of phi (the funnel of Gould and Toint,
// 2010). So nothing needs forgetting when mu changes.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

class Funnel {
 public:
  // The current point and the whole step from it.
  struct Line {
    double violation;  // theta
    double slope;      // of phi along the step
    double price;      // sum |(y + dy)_i r_i|: what removing the violation may cost in phi
    double rounding;   // of phi
  };

  struct Trial {
    double alpha;
    double violation;
    double change;  // of phi
  };

  enum class Verdict { kRejected, kLowersObjective, kLowersViolation };

  void begin(double violation, double rows);

  // Follows a change of units that multiplied the violation by `ratio`.
  void rescale(double ratio);

  // False if a trial point with this violation is rejected whatever its objective.
  bool within_limit(const Line& line, double violation) const {
    return violation <= std::max(limit_, line.violation);
  }

  Verdict judge(const Line& line, const Trial& trial) const;

  // The trial point has been taken.
  void record(Verdict verdict, double violation);

  // A violation that is negligible beside the first.
  double small_violation() const { return small_; }

 private:
  double limit_ = 0;
  double small_ = 0;
};

}  // namespace keel
