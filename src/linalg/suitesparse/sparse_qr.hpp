// B E = Q R by SPQR, for a matrix B with at least as many rows as columns and full column rank.
// The pattern is analysed once. SPQR allocates at every call.
#pragma once

#include <memory>

#include "linalg/qr.hpp"

namespace keel {

class SparseQr final : public SemiNormalQr {
 public:
  // The pattern must have a column, and is copied.
  explicit SparseQr(const Pattern& pattern);
  ~SparseQr() override;
  SparseQr(const SparseQr&) = delete;
  SparseQr& operator=(const SparseQr&) = delete;

  // An upper bound on the work of factor().
  double flops() const;

  Kernel kernel() const override { return Kernel::kSpqrLeastSquares; }
  Span values() override;
  void factor() override;
  void solve_semi_normal(Span v) override;

  // v = B^-1 v, for a square B.
  void solve(Span v);

 private:
  struct Objects;
  std::unique_ptr<Objects> objects_;
};

}  // namespace keel
