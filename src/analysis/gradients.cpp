#include "analysis/gradients.hpp"

namespace keel {

Gradients scaled_gradients(const Linearization& at, std::span<const Index> rows, View lengths,
                           View least_sizes) {
  std::vector<Index> position(at.c.size(), -1);
  for (Index k = 0; k < length(rows); ++k) position[rows[k]] = k;
  Gradients gradients{std::vector<Combination>(rows.size()), Vector(rows.size())};
  copy(least_sizes, gradients.sizes);
  for (Index j = 0; j < length(lengths); ++j) {
    for (Index p = at.pattern.starts[j]; p < at.pattern.starts[j + 1]; ++p) {
      const Index k = position[at.pattern.indices[p]];
      const double term = at.jacobian[p] * lengths[j];
      if (k < 0 || term == 0) continue;
      gradients.vectors[k].push_back({j, term});
      gradients.sizes[k] = std::max(gradients.sizes[k], std::abs(term));
    }
  }
  for (Index k = 0; k < length(rows); ++k) {
    if (gradients.sizes[k] == 0) gradients.sizes[k] = 1;
    for (Weighted& entry : gradients.vectors[k]) entry.weight /= gradients.sizes[k];
  }
  return gradients;
}

}  // namespace keel
