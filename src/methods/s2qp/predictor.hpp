// The predictor step (1.4), and the two rules of section 3 for the penalty parameter.
#pragma once

#include "methods/s2qp/elastic_qp.hpp"
#include "methods/s2qp/options.hpp"

namespace keel::s2qp {

// The tolerances of Algorithm 3.1.
class PenaltySequence {
 public:
  // For a point with this error in (3.1) and this largest violation: whether sigma must rise.
  bool calls_for_increase(double criticality, double violation);

 private:
  double feasibility_ = 1;    // eta
  double criticality_ = 0.1;  // epsilon
};

class Predictor {
 public:
  Predictor(const Environment& environment, PenaltyModel& penalty, ElasticQp& qp);

  // Reads the options, and sets the first sigma and active set from w.
  void reset(const Iterate& w);

  // With `may_update`, also brings sigma up to date. False if the QP solver fails.
  bool compute(const Iterate& w, const Symmetric& convex, double radius, bool may_update);

  // Raises sigma by one notch; false if it is at its limit.
  bool raise_penalty();

  // Whether sigma is too small for the predictor to satisfy some linearized constraint.
  bool elastic() const;

  const QpSolution& solution() const { return solution_; }

 private:
  bool steer(const Iterate& w, const Symmetric& convex, double radius);
  bool follow_sequence(const Iterate& w, const Symmetric& convex, double radius);
  double feasibility_target(const Iterate& w, double radius, double slack);
  void relax_penalty(const Iterate& w);
  double linear_violation(const Iterate& w, const QpSolution& solution);
  double criticality(const Iterate& w);

  const Model& model_;
  const Options& options_;
  PenaltyModel& penalty_;
  ElasticQp& qp_;
  QpSolution solution_;
  QpSolution most_feasible_;
  PenaltySequence sequence_;
  int relaxations_ = 0;
  Vector gradient_;
};

}  // namespace keel::s2qp
