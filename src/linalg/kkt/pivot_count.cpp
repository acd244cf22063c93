#include "linalg/kkt/pivot_count.hpp"

#include <utility>

namespace keel {

// Entry j counts the constraints among the rows up to j and their neighbours. Each other one adds
// a negative eigenvalue of its own, so more negative pivots than this prove the inertia wrong.
PivotCount::PivotCount(const ScaledKkt& matrix)
    : matrix_(matrix), allowed_negatives_(matrix.order()) {
  const Pattern& lower = matrix.lower();
  std::vector<std::uint8_t> reached(matrix.order());
  Index count = 0;
  const auto reach = [&](Index i) {
    count += matrix.is_constraint(i) && std::exchange(reached[i], 1) == 0 ? 1 : 0;
  };
  for (Index j = 0; j < matrix.order(); ++j) {
    reach(j);
    for (Index p = lower.starts[j]; p < lower.starts[j + 1]; ++p) reach(lower.indices[p]);
    allowed_negatives_[j] = count;
  }
}

}  // namespace keel
