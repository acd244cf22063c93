// When a method of multipliers updates its estimate and when it lowers mu: after Conn, Gould and
// Toint (1991), whose rule sections 5.1 and 5.2 of Gill and Robinson (2010) adopt.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

class PenaltySchedule {
 public:
  // While mu stays the same, each subproblem must multiply the violation by `rate` at most.
  PenaltySchedule(double mu, double rate);

  double mu() const { return mu_; }

  // The artificial bound on the multipliers.
  double gamma() const;

  // Whether a subproblem is solved well enough, given its error and the violation.
  bool solved(double error, double violation) const;

  // Ends a subproblem. If the violation met its target, tightens the targets and returns true: the
  // estimate is to be updated. Otherwise lowers mu.
  bool advance(double violation);

  void lower_mu();

  // Whether lowering mu has ceased to lower the violation.
  bool stagnant() const;

 private:
  void set_targets();

  double mu_;
  double rate_;
  double omega_ = 0;  // the target of the error
  double eta_ = 0;    // the target of the violation
  double last_violation_ = kInfinity;
  int futile_ = 0;  // successive subproblems that left the violation as it was
};

}  // namespace keel
