// The inertia of A from the pivots of L D L' in the given order, with D diagonal.
#pragma once

#include "linalg/kkt/pivoting.hpp"
#include "linalg/kkt/scaled_kkt.hpp"

namespace keel {

class PivotCount {
 public:
  explicit PivotCount(const ScaledKkt& matrix);

  void start(const Pivoting& pivoting) {
    doubt_ = pivoting.doubt();
    negatives_ = doubtful_ = 0;
  }

  // Counts the pivot of row j. True if A is nonconvex whatever pivots follow.
  bool proves_nonconvex(Index j, double pivot) {
    if (pivot > 0) return false;
    ++negatives_;
    doubtful_ += !matrix_.is_constraint(j) && pivot > -doubt_ ? 1 : 0;
    return negatives_ - doubtful_ > allowed_negatives_[j];
  }

  // After the last pivot. kFailed means that the pivots leave the inertia open.
  Inertia verdict() const {
    return negatives_ == matrix_.constraints() ? Inertia::kCorrect : Inertia::kFailed;
  }

 private:
  const ScaledKkt& matrix_;
  std::vector<Index> allowed_negatives_;  // among the pivots up to each
  double doubt_ = 0;
  Index negatives_ = 0;
  Index doubtful_ = 0;
};

}  // namespace keel
