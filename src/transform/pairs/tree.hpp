// Branch and bound over the pairs, depth first and within a budget. A node closes some sides, and
// is solved with the other pairs dropped. Its f bounds those below it only if the model is convex,
// and a node that takes long is given up. So this finds better branches, but proves nothing.
#pragma once

#include "transform/pairs/descent.hpp"

namespace keel::pairs {

class Tree {
 public:
  Tree(PairProblem& problem, Trials& trials, Descent& descent)
      : problem_(problem), trials_(trials), descent_(descent) {}

  // `node` is the solved root on entry, and `start` is where its children begin if it has no
  // solution.
  void search(Trial& node, const Result& start, std::int64_t last_iteration);

 private:
  struct Decision {
    Index pair;
    int side;
    bool last;  // the other side has been searched
  };

  bool promising(const Result& node) const;
  Index pair_to_decide(const Result& node) const;

  PairProblem& problem_;
  Trials& trials_;
  Descent& descent_;
};

}  // namespace keel::pairs
