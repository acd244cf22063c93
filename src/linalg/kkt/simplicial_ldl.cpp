#include "linalg/kkt/simplicial_ldl.hpp"

#include <utility>

namespace keel {
namespace {

// Columns between two looks at the clock.
constexpr Index kColumnsPerCheck = 8192;

// Column j of L holds column j of A and its children's columns in the elimination tree.
Pattern factor_pattern(const Pattern& lower, std::size_t room) {
  const Index n = lower.columns;
  Pattern result{n, n, {0}, {}};
  result.starts.reserve(n + 1);
  result.indices.reserve(room);
  std::vector<Index> child(n, -1);
  std::vector<Index> sibling(n, -1);
  std::vector<Index> seen(n, -1);
  for (Index j = 0; j < n; ++j) {
    const auto add = [&](Index i) {
      if (std::exchange(seen[i], j) != j) result.indices.push_back(i);
    };
    for (Index p = lower.starts[j]; p < lower.starts[j + 1]; ++p) add(lower.indices[p]);
    for (Index c = child[j]; c >= 0; c = sibling[c]) {
      for (Index p = result.starts[c] + 1; p < result.starts[c + 1]; ++p) add(result.indices[p]);
    }
    const auto first = result.indices.begin() + result.starts[j];
    std::sort(first, result.indices.end());
    if (first != result.indices.end()) sibling[j] = std::exchange(child[*first], j);
    result.starts.push_back(result.nonzeros());
  }
  return result;
}

}  // namespace

SimplicialLdl::SimplicialLdl(const ScaledKkt& matrix, std::size_t nonzeros, FactorControl& control)
    : matrix_(matrix),
      control_(control),
      columns_(factor_pattern(matrix.lower(), nonzeros)),
      count_(matrix),
      values_(columns_.nonzeros()),
      inverses_(matrix.order()),
      work_(matrix.order()) {
  rows_ = transpose(columns_, slots_);
}

Inertia SimplicialLdl::factor(const Pivoting& pivoting) {
  const Pattern& lower = matrix_.lower();
  const View entries = matrix_.values();
  control_.count(Kernel::kSimplicial);
  count_.start(pivoting);
  loosened_ = false;
  for (Index j = 0; j < matrix_.order(); ++j) {
    if ((j + 1) % kColumnsPerCheck == 0) control_.check_interrupt();
    const double sign = matrix_.is_constraint(j) ? -1 : 1;
    double pivot = matrix_.diagonal()[j] + sign * pivoting.shift;
    for (Index p = lower.starts[j]; p < lower.starts[j + 1]; ++p) {
      work_[lower.indices[p]] = entries[p];
    }
    for (Index q = rows_.starts[j]; q < rows_.starts[j + 1]; ++q) {
      const Index k = rows_.indices[q];
      const Index slot = slots_[q];
      const double factor = values_[slot] * inverses_[k];
      pivot -= factor * values_[slot];
      for (Index p = slot + 1; p < columns_.starts[k + 1]; ++p) {
        work_[columns_.indices[p]] -= factor * values_[p];
      }
    }
    double largest = 0;
    for (Index p = columns_.starts[j]; p < columns_.starts[j + 1]; ++p) {
      values_[p] = std::exchange(work_[columns_.indices[p]], 0);
      largest = std::max(largest, std::abs(values_[p]));
    }
    const double least = std::max(kNoise, pivoting.threshold * std::min(largest, 1.0));
    if (!(std::abs(pivot) >= least)) {
      pivot = sign * least;
      loosened_ = loosened_ || sign < 0;
    }
    inverses_[j] = 1 / pivot;
    if (count_.proves_nonconvex(j, pivot)) return Inertia::kNonconvex;
  }
  return count_.verdict();
}

void SimplicialLdl::solve(Span v) const {
  for (Index j = 0; j < columns_.columns; ++j) {
    const double factor = v[j] * inverses_[j];
    for (Index p = columns_.starts[j]; p < columns_.starts[j + 1]; ++p) {
      v[columns_.indices[p]] -= values_[p] * factor;
    }
  }
  for (Index j = columns_.columns - 1; j >= 0; --j) {
    double sum = v[j];
    for (Index p = columns_.starts[j + 1] - 1; p >= columns_.starts[j]; --p) {
      sum -= values_[p] * v[columns_.indices[p]];
    }
    v[j] = sum * inverses_[j];
  }
}

}  // namespace keel
