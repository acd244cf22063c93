// B E = Q R by SPQR, for a matrix B with at least as many rows as columns and full column rank.
// The pattern is analysed once. SPQR allocates at every call.
#pragma once

#include <memory>

#include "linalg/sparse.hpp"

namespace keel {

class SparseQr {
 public:
  // The pattern must have a column, and is copied.
  explicit SparseQr(const Pattern& pattern);
  ~SparseQr();
  SparseQr(const SparseQr&) = delete;
  SparseQr& operator=(const SparseQr&) = delete;

  // An upper bound on the work of factor().
  double flops() const;

  // The entries of B, to be set before factor().
  Span values();
  void factor();

  void solve(Span v);              // v = B^-1 v, for a square B
  void solve_semi_normal(Span v);  // v = (B'B)^-1 v, from R alone

 private:
  struct Objects;
  std::unique_ptr<Objects> objects_;
};

}  // namespace keel
