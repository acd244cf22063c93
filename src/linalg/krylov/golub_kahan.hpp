// The Golub-Kahan process (1965) in the inner products of M and P (Arioli and Orban 2017), on the
// operator A = [J  sqrt(delta) I]. It builds two bases in turn,
//
//     v_1, v_2, ...  orthonormal in diag(M, I), on the side of the variables, and
//     u_1, u_2, ...  orthonormal in P, on the side of the constraints,
//
// in which A is bidiagonal. Least-squares methods start on the first side, and least-norm methods
// on the second. With delta inside A, P need not be a multiple of the regularization.
#pragma once

#include <array>

#include "linalg/krylov/system.hpp"
#include "linalg/reducer.hpp"

namespace keel {

// Also the workspace of every method: a solve allocates nothing.
class GolubKahan {
 public:
  GolubKahan(Index n, Index m, const Reducer& reducer);

  // Each of these four makes the next vector of one basis and returns its norm before it was
  // normalized, which is the next entry of the bidiagonal. Each costs one reduction. The norm is 0
  // when the process has ended, and NaN when M or P is not positive definite.

  // v_1 along (M^-1 w, -z / sqrt(delta)). z must be empty when delta = 0.
  double start_variables(const KrylovSystem& system);

  // u_1 along P^-1 (z - J p), where p = M^-1 w is written too.
  double start_constraints(const KrylovSystem& system, Span p);

  double next_variables();    // from A'u
  double next_constraints();  // from A v

  View v() const { return matrix_->weighted() ? v_ : weighted_v_; }  // the first n entries
  View u() const { return matrix_->preconditioned() ? u_ : weighted_u_; }

  // The largest entry of the bidiagonal so far: an estimate of the operator's norm.
  double norm() const { return norm_; }

  // p = M^-1 (w - J'q), which ends the process. Returns M p, valid until the next start.
  View recover(const KrylovSystem& system, View q, Span p);

  // Zeroed vectors of m entries for a method's search directions; `which` is 0 or 1.
  Span direction(int which);

 private:
  void begin(const KrylovSystem& system);
  double normalize_variables();
  double normalize_constraints();
  double record(double entry);
  Span weighted_tail() { return by_p_ ? weighted_tail_ : tail_; }
  Span scratch(const Vector& like) { return Span(scratch_).first(like.size()); }

  const Reducer& reducer_;
  KrylovOperator* matrix_ = nullptr;
  double root_delta_ = 0;
  bool by_p_ = false;
  double latest_ = 0;  // the entry of the bidiagonal that links u and v
  double norm_ = 0;
  Vector weighted_v_;  // M v
  Vector v_;
  Vector tail_;           // the last m entries of v; empty when delta = 0
  Vector weighted_tail_;  // P times those, if the system is regularized by P; else empty
  Vector weighted_u_;     // P u
  Vector u_;
  Vector scratch_;
  std::array<Vector, 2> directions_;
};

// The plane rotation that takes (a, b) to (r, 0).
struct Rotation {
  Rotation(double a, double b)
      : r(std::hypot(a, b)), c(r == 0 ? 1 : a / r), s(r == 0 ? 0 : b / r) {}

  double r;
  double c;
  double s;
};

}  // namespace keel
