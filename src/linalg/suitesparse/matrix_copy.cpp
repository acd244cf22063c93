#include "linalg/suitesparse/matrix_copy.hpp"

namespace keel {

MatrixCopy::MatrixCopy(const ScaledKkt& matrix, Part part)
    : matrix_(matrix), pattern_{matrix.order(), matrix.order(), {0}, {}} {
  const Pattern& lower = matrix.lower();
  std::vector<Index> in_lower;
  const Pattern upper = transpose(lower, in_lower);
  const std::size_t room = lower.indices.size() * (part == Part::kWhole ? 2 : 1) + matrix.order();
  pattern_.indices.reserve(room);
  source_.reserve(room);
  const auto add = [this](Index row, Index source) {
    pattern_.indices.push_back(row);
    source_.push_back(source);
  };
  for (Index j = 0; j < matrix.order(); ++j) {
    for (Index p = upper.starts[j]; p < upper.starts[j + 1]; ++p)
      add(upper.indices[p], in_lower[p]);
    add(j, -1 - j);
    if (part == Part::kWhole) {
      for (Index p = lower.starts[j]; p < lower.starts[j + 1]; ++p) add(lower.indices[p], p);
    }
    pattern_.starts.push_back(pattern_.nonzeros());
  }
}

void MatrixCopy::gather(double shift, Span values) const {
  const View entries = matrix_.values();
  for (std::size_t k = 0; k < source_.size(); ++k) {
    const Index p = source_[k];
    values[k] = p >= 0 ? entries[p] : matrix_.shifted_diagonal(-1 - p, shift);
  }
}

}  // namespace keel
