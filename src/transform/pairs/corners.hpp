// A pair is at its *corner* if both sides hold. A solution of one branch then lies on others too,
// and is a solution of the whole problem only if none of them descends.
#pragma once

#include "model/user_model.hpp"
#include "transform/pairs/pair_problem.hpp"

namespace keel::pairs {

// For each pair, the side that is closed.
using Branch = std::vector<char>;

// The rate at which the Lagrangian rises as a side opens.
inline double force(const Result& at, Side side) { return -side.sign() * at.z[side.variable]; }

class Corners {
 public:
  // `at` solves the branch on which the problem is. If that is in doubt, this evaluates the
  // derivatives. May throw Interrupt.
  Corners(const PairProblem& problem, const Branch& branch, const Result& at, Context& context);

  // The pairs at a corner whose closed side has a multiplier of the wrong sign. With none, the
  // point is strongly stationary, and no branch descends.
  const std::vector<Index>& doubtful() const { return doubtful_; }

  // Whether those multipliers are within tol, as stationarity is measured.
  bool within_tolerance() const { return within_tolerance_; }

  // The largest change of a term of the Lagrangian over the size of a variable.
  double scale() const { return scale_; }

  // Searches the linearized branches. `descending` is changed only for kDescent.
  enum class Finding { kStationary, kDescent, kUndecided };
  Finding search(Rounds& rounds, Branch& descending) const;

 private:
  friend class Cone;

  bool holds(Side side) const;
  bool linearize(Context& context);

  const PairProblem& problem_;
  const Branch& branch_;
  const Result& at_;
  std::vector<Index> corners_;
  std::vector<Index> doubtful_;
  const Pattern* pattern_ = nullptr;  // null if the Jacobian is not known as a matrix
  Vector jacobian_;
  double scale_ = 0;
  double largest_gradient_ = 0;
  bool within_tolerance_ = true;
};

// A bound holds if its gap is at most this share of the size of its variable or row. A solve leaves
// such a gap where the multiplier vanishes too.
inline constexpr double kHolding = 1e-6;

}  // namespace keel::pairs
