// Makes the attempts of a plan in turn, until one of them settles the matter.
#pragma once

#include "driver/diagnosis.hpp"
#include "driver/ending.hpp"
#include "driver/plan.hpp"
#include "driver/run.hpp"

namespace keel {

class Attempts {
 public:
  Attempts(const Environment& environment, Starter& starter, Scaler& scaler, Runner& runner,
           Diagnosis& diagnosis, Iterate& w);

  // `warm` is used only if the plan begins with it. `evidence` stays valid if this throws
  // Interrupt. Collective.
  void run(const Plan& plan, const StartPoint& warm, View cold, Evidence& evidence);

 private:
  bool suits(const Attempt& attempt, const Evidence& evidence) const;
  Monitor::Budget budget(const Attempt& attempt, const Evidence& evidence) const;
  double work() const;
  bool begin(const Attempt& attempt, const StartPoint& start);
  void learn(Status status, Evidence& evidence);
  void learn_least_violation(Evidence& evidence);

  const Environment& environment_;
  Monitor& monitor_;
  Starter& starter_;
  Scaler& scaler_;
  Runner& runner_;
  Diagnosis& diagnosis_;
  Iterate& w_;
  int kinks_ = 0;        // attempts that ended at one
  int refutations_ = 0;  // attempts that ended as infeasible
  int scatterings_ = 0;
  int confirmations_ = 0;  // scattered attempts that came back to the least violation
  bool crept_ = false;     // some attempt was cut short because it crept
};

}  // namespace keel
