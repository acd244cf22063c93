// CHOLMOD's workspace and factor, for a symmetric matrix that is already in elimination order.
#pragma once

#include <cholmod.h>

#include "linalg/sparse.hpp"

namespace keel {

enum class Triangle { kLower = -1, kUpper = 1 };  // CHOLMOD's `stype`

// A view, in CHOLMOD's terms. With no values it is a pattern.
cholmod_sparse cholmod_view(const Pattern& pattern, Triangle triangle, View values = {});

class CholmodFactor {
 public:
  enum class Kind {
    kSimplicial,  // L D L' in the given order
    kSupernodal,  // L L' in a postorder of it, which has the same fill and larger supernodes
  };

  // Does the symbolic analysis.
  CholmodFactor(cholmod_sparse pattern, Kind kind);
  ~CholmodFactor();
  CholmodFactor(const CholmodFactor&) = delete;
  CholmodFactor& operator=(const CholmodFactor&) = delete;

  cholmod_factor* get() const { return factor_; }
  cholmod_common* common() { return &common_; }

  // The arguments of a call are always valid, so it can fail only for want of memory.
  void require(int succeeded) const;

  // v = A^-1 v, with the numeric factor.
  void solve(Span v);

 private:
  void release();
  void reserve(cholmod_dense*& dense, std::size_t rows, std::size_t columns);

  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  cholmod_dense* solution_ = nullptr;
  cholmod_dense* permuted_ = nullptr;  // these two are the workspace of cholmod_solve2
  cholmod_dense* gathered_ = nullptr;
};

}  // namespace keel
