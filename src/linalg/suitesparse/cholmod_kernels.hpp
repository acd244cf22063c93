// The factorizations of A by CHOLMOD. Each analyses the pattern once.
#pragma once

#include "linalg/kkt/pivot_count.hpp"
#include "linalg/suitesparse/cholmod.hpp"
#include "linalg/suitesparse/matrix_copy.hpp"

namespace keel {

// A = L D L' in the given order with D diagonal. CHOLMOD cannot pivot, so it is run a row at a
// time, and a pivot that is too small is replaced before the next row uses it. Its own `dbound`
// would make that pivot positive, which is wrong for a constraint.
class CholmodLdl {
 public:
  CholmodLdl(const ScaledKkt& matrix, FactorControl& control);

  // kFailed means that the pivots leave the inertia open.
  Inertia factor(const Pivoting& pivoting);
  void solve(Span v) { factor_.solve(v); }

  // Whether a pivot was replaced. The growth that this allows can make A look nonconvex.
  bool perturbed() const { return perturbed_; }

 private:
  double least_pivot(Index j, double threshold) const;

  const ScaledKkt& matrix_;
  FactorControl& control_;
  MatrixCopy upper_;  // the triangle that CHOLMOD's simplicial code reads without a transpose
  Vector values_;
  CholmodFactor factor_;
  PivotCount count_;
  bool perturbed_ = false;
};

// A = L L' by supernodes, for a matrix with no constraints.
class CholmodCholesky {
 public:
  CholmodCholesky(const ScaledKkt& matrix, FactorControl& control);

  Inertia factor(double shift);  // of A + shift I
  void solve(Span v) { factor_.solve(v); }

 private:
  FactorControl& control_;
  MatrixCopy upper_;
  Vector values_;
  CholmodFactor factor_;
};

}  // namespace keel
