// Damped limited-memory BFGS in inverse form: B approximates the inverse of a Hessian, and is
// known through products alone (Arreckx and Orban 2016, section 6).
#pragma once

#include "linalg/reducer.hpp"

namespace keel {

// The two-loop recursion runs on inner products with the stored pairs, so a product costs one
// reduction, and an update two.
class InverseLbfgs {
 public:
  InverseLbfgs(Index n, const Reducer& reducer);

  // Back to B = gamma I, with room for memory >= 1 pairs. Allocates only when the room grows.
  void reset(Index memory, double gamma);

  // Learns from a step s and the change t it caused in the gradient, given hs = B^-1 s. t is damped
  // in place, so that B stays positive definite and the curvature along s falls at most fivefold.
  // Unless `may_grow`, that curvature does not fall, nor does gamma rise.
  void update(View s, Span t, View hs, bool may_grow);

  // The update as the paper has it: s is damped in place towards B t, and gamma becomes s't / t't.
  // `room` takes B t.
  void update_damping_step(Span s, View t, Span room);

  void multiply(View v, Span out);  // out = B v

  // B is gamma I plus a term of rank at most twice pairs().
  double gamma() const { return gamma_; }
  Index pairs() const { return pairs_; }

 private:
  // Pair 0 is the oldest.
  Index slot(Index pair) const { return (oldest_ + pair) % memory_; }
  Span step(Index pair);
  Span change(Index pair);
  double& step_dot_change(Index i, Index j) {
    return step_dot_change_[slot(i) * memory_ + slot(j)];
  }
  double& change_dot_change(Index i, Index j) {
    return change_dot_change_[slot(i) * memory_ + slot(j)];
  }

  Span project_on_pairs(View v);
  void two_loops();
  void store(View s, View t);

  Index n_;
  const Reducer& reducer_;
  Index memory_ = 1;
  Index pairs_ = 0;
  Index oldest_ = 0;
  double gamma_ = 1;
  Vector vectors_;            // s and t of each slot
  Vector step_dot_change_;    // s_i't_j for i <= j
  Vector change_dot_change_;  // t_i't_j
  Vector dots_;               // s_i'v and t_i'v, in turn
  Vector weights_;            // of s_i and t_i in B v, in turn
};

}  // namespace keel
