// Sparse QR factorizations that keep R alone. They are SPQR's, or in a build without the GPL
// libraries Keel's own.
#pragma once

#include <memory>
#include <optional>

#include "linalg/factor_control.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// A E = Q [R1 R2], for a matrix A of any shape and rank. A column that lies within a tolerance of
// the span of the earlier ones is moved to the end (Heath's method), so R1 is upper triangular and
// nonsingular.
struct RankRevealingQr {
  Pattern pattern;  // of [R1 R2]; its number of rows is the rank
  Vector values;
  std::vector<Index> order;  // column k of the factor is column order[k] of A
};

// `tolerance` is a distance in the 2-norm. Empty if that may take more than `most_flops`.
std::optional<RankRevealingQr> rank_revealing_qr(const Pattern& pattern, View values,
                                                 double tolerance, double most_flops);

// B E = Q R, for a matrix B of full column rank. The pattern is analysed once, but each
// factorization allocates.
class SemiNormalQr {
 public:
  virtual ~SemiNormalQr() = default;

  virtual Kernel kernel() const = 0;

  // The entries of B, to be set before factor().
  virtual Span values() = 0;
  virtual void factor() = 0;

  // v = (B'B)^-1 v, from R alone.
  virtual void solve_semi_normal(Span v) = 0;
};

// The pattern must have a column, and is copied. `control` must outlive the result.
std::unique_ptr<SemiNormalQr> make_semi_normal_qr(const Pattern& pattern,
                                                  const FactorControl& control);

}  // namespace keel
