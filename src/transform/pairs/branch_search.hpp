// The course of a solve with pairs.
//
// 1. A *path* of penalized problems, with rising weights, leads near a branch (Leyffer, López-Calva
//    and Nocedal, 2006).
// 2. The Descent solves that branch, and ends where no other descends.
// 3. If the pairs hold f up, or could not be met, a limited search looks for a better branch. It
//    begins with the pairs dropped, and goes on by a Tree if they are few, or else by another path.
#pragma once

#include "transform/pairs/tree.hpp"

namespace keel::pairs {

class BranchSearch {
 public:
  BranchSearch(PairProblem& problem, Context& context);

  void solve(Rounds& rounds, const Round& first, Result& result);

 private:
  // How a path ends.
  enum class End {
    kOnBranch,    // at a solution, or on an unbounded branch
    kInfeasible,  // even with the pairs dropped
    kStuck,       // at a local minimizer of the products
    kFailed,
  };

  void choose_weights(const Round& first);
  void keep_weights(const Result& previous);
  void set_weights(double cost);
  void raise_weights(double factor);
  void run_penalized(const Round& round, const Trials::Limits& limits);
  bool reaches_branch(std::int64_t last_iteration);
  End follow_path(const Round& first);
  void follow_second_path(std::int64_t last_iteration);
  End solve_cold(const Round& first);
  bool held_up(const Result& at) const;
  void explore(std::int64_t last_iteration);

  PairProblem& problem_;
  Context& context_;
  Trials trials_;
  Descent descent_;
  Trial path_;
  Vector weights_;
  double near_ = 0;            // how near the pairs must be for a branch to be tried
  double floor_ = -kInfinity;  // of a penalized problem that seems unbounded
};

}  // namespace keel::pairs
