// Solves a branch, and then others through its solution for as long as one of them descends
// (Nurkanović and Leyffer, 2025).
#pragma once

#include "transform/pairs/trials.hpp"

namespace keel::pairs {

class Descent {
 public:
  Descent(PairProblem& problem, Trials& trials, Context& context);

  // Begins with the branch that is nearest to a point, which may take until `last_iteration`. If
  // that is solved or unbounded, it offers where it ends and returns true.
  bool run(const Round& round, const Result& near, std::int64_t last_iteration);

 private:
  bool moves_on();
  bool falls(const Corners& corners);

  PairProblem& problem_;
  Trials& trials_;
  Context& context_;
  Branch branch_;  // of current_
  Branch other_;
  Trial current_;
  Trial trial_;
};

}  // namespace keel::pairs
