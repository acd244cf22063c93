// Damped limited-memory BFGS (Powell 1978), kept as a multiple of I plus a low-rank term so that
// KKT systems stay sparse.
#pragma once

#include "linalg/reducer.hpp"
#include "linalg/sparse.hpp"

namespace keel {

class Lbfgs {
 public:
  Lbfgs(Index n, const Reducer& reducer);

  // Back to B = sigma I, with room for `memory` pairs. Allocates only when the room grows.
  void reset(Index memory, double sigma = 1);

  // Learns from a step s and the change t it caused in the gradient. B stays positive definite.
  void update(View s, View t);

  void multiply(View v, Span out) const;
  Symmetric matrix() const;
  Index pairs() const { return pairs_; }
  Index largest_rank() const { return 2 * memory_; }

 private:
  void drop_oldest();
  void rebuild();

  Index n_;
  const Reducer& reducer_;
  Index memory_ = 0;
  Index pairs_ = 0;
  double sigma_ = 1;
  Vector steps_;    // s_k, oldest first
  Vector columns_;  // t_k / sqrt(s_k't_k) and B_k s_k / sqrt(s_k'B_k s_k), in turn
  Vector signs_;
  Vector product_;
  mutable Vector dots_;
};

}  // namespace keel
