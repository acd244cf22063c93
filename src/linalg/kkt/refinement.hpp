// Solves A x = b to a given backward error with an approximate inverse of A, by restarted
// flexible GMRES (Saad 1993). Where the inverse is good this costs one solve and one product; it
// also removes the few large errors left by replaced pivots, on which plain refinement stalls.
#pragma once

#include <array>

#include "linalg/kkt/buffer.hpp"
#include "linalg/vector.hpp"

namespace keel {

class Preconditioned {
 public:
  virtual void multiply(View v, Span out) = 0;  // out = A v
  virtual void precondition(Span v) = 0;        // v = A^-1 v, roughly

 protected:
  ~Preconditioned() = default;
};

// Errors are |b - A x| / (|b| + min(|x|, 1e6 |b|)) in the maximum norm, for A with entries of
// about 1. The cap keeps a huge x from hiding that A is singular.
struct BackwardError {
  double value = kInfinity;
  double rounding = 0;  // what no solution of this size can be expected to beat

  bool meets(double tolerance) const { return value <= std::max(tolerance, rounding); }
};

class Refinement {
 public:
  explicit Refinement(Index order);

  BackwardError solve(Preconditioned& system, View b, Span x, double tolerance);
  BackwardError measure(Preconditioned& system, View b, View x);

 private:
  static constexpr int kRestart = 8;
  static constexpr int kUsualVectors = 3;  // enough for one step

  int cycle(Preconditioned& system, View x, double reduction);
  Span vector(int k) {
    return {k < kUsualVectors ? usual_.data() + k * order_
                              : spare_.data() + (k - kUsualVectors) * order_,
            order_};
  }
  Span trial() { return vector(1); }
  Span basis(int k) { return vector(2 * k); }  // basis(0) is the residual between cycles
  Span direction(int k) { return vector(2 * k + 1); }

  std::size_t order_;
  Buffer<double> usual_;
  SpareRoom spare_;
};

}  // namespace keel
