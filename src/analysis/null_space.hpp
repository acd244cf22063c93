// The linear relations among sparse vectors, by a rank-revealing QR factorization.
#pragma once

#include <optional>

#include "analysis/tableau.hpp"

namespace keel {

struct NullSpace {
  Index dimension = 0;
  Tableau tableau;  // with that many relations, or fewer if the budget ran out
};

// The vectors have `size` entries, the largest of which should be near 1. One that lies within
// `tolerance` of the span of others counts as dependent. The factorization may take `most_flops`,
// and the budget pays for the relations. Empty if that is too little to give any.
std::optional<NullSpace> find_null_space(const std::vector<Combination>& vectors, Index size,
                                         double tolerance, double most_flops, Budget& budget);

}  // namespace keel
