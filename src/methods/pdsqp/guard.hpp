// What makes pdSQP globally convergent, after Gill and Robinson, A globally convergent stabilized
// SQP method (2013). The multiplier estimate follows y only while the iterates keep setting
// records. Otherwise it is frozen, and the steps minimize one merit function.
#pragma once

#include "linalg/vector.hpp"
#include "methods/pdsqp/regularization.hpp"

namespace keel::pdsqp {

class EstimateGuard {
 public:
  void observe(const StepReport& step);

  bool frozen() const;

 private:
  bool sets_record(const StepReport& step);

  double feasibility_target_ = kInfinity;  // of that paper's V-iterates
  double optimality_target_ = kInfinity;   // of its O-iterates
  double objective_target_ = kInfinity;
  int minimizations_ = 0;  // its M-iterates
  int since_record_ = 0;
};

// Notices that the iterates have settled where the linearized constraints cannot be met.
class InfeasibilityWatch {
 public:
  bool stuck(const StepReport& step);

 private:
  double target_ = kInfinity;
  int blocked_steps_ = 0;
};

}  // namespace keel::pdsqp
