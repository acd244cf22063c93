// A = L D L' in a fixed order with D diagonal, one column at a time. The fastest factorization
// when columns of L are short, but it cannot pivot: a pivot that is too small is replaced.
#pragma once

#include "linalg/kkt/pivot_count.hpp"

namespace keel {

class SimplicialLdl {
 public:
  // `nonzeros` is an estimate for L.
  SimplicialLdl(const ScaledKkt& matrix, std::size_t nonzeros, FactorControl& control);

  // Never delays. kFailed means that the pivots leave the inertia open.
  Inertia factor(const Pivoting& pivoting);
  void solve(Span v) const;

  // Whether a constraint's pivot was enlarged, which can hide that A is convex.
  bool loosened() const { return loosened_; }

 private:
  const ScaledKkt& matrix_;
  FactorControl& control_;
  Pattern columns_;           // of L, without the unit diagonal
  Pattern rows_;              // its transpose
  std::vector<Index> slots_;  // of each entry of rows_ in columns_
  PivotCount count_;
  Vector values_;    // of L D
  Vector inverses_;  // of the pivots
  Vector work_;
  bool loosened_ = false;
};

}  // namespace keel
