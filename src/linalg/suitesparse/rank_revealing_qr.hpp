// A E = Q [R1 R2] by SPQR, for a matrix A of any shape and rank. A column that lies within a
// tolerance of the span of the earlier ones is moved to the end (Heath's method), so R1 is upper
// triangular and nonsingular. Q is not kept.
#pragma once

#include <optional>

#include "linalg/sparse.hpp"

namespace keel {

struct RankRevealingQr {
  Pattern pattern;  // of [R1 R2]; its number of rows is the rank
  Vector values;
  std::vector<Index> order;  // column k of the factor is column order[k] of A
};

// `tolerance` is a distance in the 2-norm. Empty if that may take more than `most_flops`.
std::optional<RankRevealingQr> rank_revealing_qr(const Pattern& pattern, View values,
                                                 double tolerance, double most_flops);

}  // namespace keel
