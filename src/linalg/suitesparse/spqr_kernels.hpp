// The factorizations of A by SPQR. They are stable whatever the rank of J, but do not give the
// inertia. Each analyses the pattern once, and factors A + shift diag(I, -I).
#pragma once

#include "linalg/suitesparse/matrix_copy.hpp"
#include "linalg/suitesparse/sparse_qr.hpp"

namespace keel {

// For A = [D J'; J -Q] with D a positive diagonal: the QR factor of B = [D^-1/2 J'; Q^1/2], whose
// R'R is J D^-1 J' + Q. Refinement turns its solves into the corrected semi-normal equations.
class SpqrLeastSquares {
 public:
  SpqrLeastSquares(const ScaledKkt& matrix, FactorControl& control);

  double flops() const { return qr_.flops(); }
  void factor(double shift);
  void solve(Span v);

 private:
  Pattern stacked_pattern();

  const ScaledKkt& matrix_;
  FactorControl& control_;
  std::vector<Index> constraints_;  // the row of A for each column of B
  std::vector<Index> slots_;        // in B: of each entry of J in A's order, then of Q^1/2
  SparseQr qr_;
  Vector inverses_;  // D^-1, by row of A, and zero for the constraints
  Vector part_;
  Vector product_;
  Vector multipliers_;
};

// The QR factor of the whole of A.
class SpqrSquare {
 public:
  SpqrSquare(const ScaledKkt& matrix, FactorControl& control)
      : control_(control), whole_(matrix, MatrixCopy::Part::kWhole), qr_(whole_.pattern()) {}

  double flops() const { return qr_.flops(); }
  void factor(double shift);
  void solve(Span v) { qr_.solve(v); }

 private:
  FactorControl& control_;
  MatrixCopy whole_;
  SparseQr qr_;
};

}  // namespace keel
