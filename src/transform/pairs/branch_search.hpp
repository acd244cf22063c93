// The rounds in which a problem with pairs is solved.
#pragma once

#include "transform/pairs/pair_problem.hpp"

namespace keel::pairs {

class BranchSearch {
 public:
  BranchSearch(PairProblem& problem, Rounds& rounds, Context& context)
      : problem_(problem), rounds_(rounds), context_(context) {}

  void solve(const Round& first, Result& result);

 private:
  PairProblem& problem_;
  Rounds& rounds_;
  Context& context_;
};

}  // namespace keel::pairs
