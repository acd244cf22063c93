#include "linalg/kkt/simplicial_ldl.hpp"

#include <utility>

namespace keel {
namespace {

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

// Entry j counts the constraints among the rows up to j and their neighbours. Each other one adds
// a negative eigenvalue of its own, so more negative pivots than this prove the inertia wrong.
std::vector<Index> constraints_reached(const ScaledKkt& matrix) {
  const Pattern& lower = matrix.lower();
  std::vector<Index> counts(matrix.order());
  std::vector<std::uint8_t> reached(matrix.order());
  Index count = 0;
  const auto reach = [&](Index i) {
    count += matrix.is_constraint(i) && std::exchange(reached[i], 1) == 0 ? 1 : 0;
  };
  for (Index j = 0; j < matrix.order(); ++j) {
    reach(j);
    for (Index p = lower.starts[j]; p < lower.starts[j + 1]; ++p) reach(lower.indices[p]);
    counts[j] = count;
  }
  return counts;
}

}  // namespace

SimplicialLdl::SimplicialLdl(const ScaledKkt& matrix, std::size_t nonzeros)
    : matrix_(matrix),
      columns_(factor_pattern(matrix.lower(), nonzeros)),
      allowed_negatives_(constraints_reached(matrix)),
      values_(columns_.nonzeros()),
      inverses_(matrix.order()),
      work_(matrix.order()) {
  rows_ = transpose(columns_, slots_);
}

Inertia SimplicialLdl::factor(const Pivoting& pivoting) {
  const Pattern& lower = matrix_.lower();
  const View entries = matrix_.values();
  const double doubt = pivoting.doubt();
  loosened_ = false;
  Index negatives = 0;
  Index doubtful = 0;
  for (Index j = 0; j < matrix_.order(); ++j) {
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
    if (pivot > 0) continue;
    ++negatives;
    doubtful += sign > 0 && pivot > -doubt ? 1 : 0;
    if (negatives - doubtful > allowed_negatives_[j]) return Inertia::kNonconvex;
  }
  return negatives == matrix_.constraints() ? Inertia::kCorrect : Inertia::kFailed;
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
