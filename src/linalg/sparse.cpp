#include "linalg/sparse.hpp"

#include <numeric>

namespace keel {
namespace {

// Where each key's run starts once the keys are sorted, and the total at the end.
std::vector<Index> run_starts(std::span<const Index> keys, Index key_count) {
  std::vector<Index> starts(key_count + 1);
  for (const Index key : keys) ++starts[key + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

}  // namespace

Pattern Pattern::diagonal(Index order) {
  Pattern result{order, order, std::vector<Index>(order + 1), std::vector<Index>(order)};
  std::iota(result.starts.begin(), result.starts.end(), 0);
  std::iota(result.indices.begin(), result.indices.end(), 0);
  return result;
}

Pattern Pattern::dense(Index rows, Index columns) {
  Pattern result{rows, columns, {0}, {}};
  result.indices.reserve(static_cast<std::size_t>(rows) * columns);
  for (Index j = 0; j < columns; ++j) {
    for (Index i = 0; i < rows; ++i) result.indices.push_back(i);
    result.starts.push_back(result.nonzeros());
  }
  return result;
}

Pattern Pattern::from_triplets(Index rows, Index columns, std::span<const Index> row_of,
                               std::span<const Index> column_of, std::vector<Index>& slots) {
  // Two counting sorts: by row, then stably by column.
  const Index count = length(row_of);
  slots.resize(count);
  std::vector<Index> next = run_starts(row_of, rows);
  for (Index k = 0; k < count; ++k) slots[next[row_of[k]]++] = k;
  std::vector<Index> sorted(count);
  next = run_starts(column_of, columns);
  for (const Index k : slots) sorted[next[column_of[k]]++] = k;

  Pattern result{rows, columns, std::vector<Index>(columns + 1), {}};
  result.indices.reserve(count);
  for (Index j = 0, p = 0; j < columns; ++j) {
    for (Index previous = -1; p < next[j]; ++p) {
      const Index row = row_of[sorted[p]];
      if (row != previous) result.indices.push_back(row);
      slots[sorted[p]] = result.nonzeros() - 1;
      previous = row;
    }
    result.starts[j + 1] = result.nonzeros();
  }
  return result;
}

Pattern transpose(const Pattern& pattern, std::vector<Index>& source) {
  Pattern result{pattern.columns, pattern.rows, run_starts(pattern.indices, pattern.rows),
                 std::vector<Index>(pattern.nonzeros())};
  source.resize(pattern.nonzeros());
  std::vector<Index> next = result.starts;
  for (Index j = 0; j < pattern.columns; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      const Index q = next[pattern.indices[p]]++;
      result.indices[q] = j;
      source[q] = p;
    }
  }
  return result;
}

void multiply(const Pattern& pattern, View values, View v, Span out) {
  fill(out, 0);
  for (Index j = 0; j < pattern.columns; ++j) {
    const double factor = v[j];
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      out[pattern.indices[p]] += values[p] * factor;
    }
  }
}

void multiply_transposed(const Pattern& pattern, View values, View v, Span out) {
  for (Index j = 0; j < pattern.columns; ++j) {
    double sum = 0;
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      sum += values[p] * v[pattern.indices[p]];
    }
    out[j] = sum;
  }
}

void multiply(const Pattern& upper, const Symmetric& matrix, View v, Span out) {
  const std::size_t n = v.size();
  for (std::size_t j = 0; j < n; ++j) out[j] = matrix.shift * v[j];
  for (Index j = 0; !matrix.values.empty() && j < upper.columns; ++j) {
    const Index diagonal = upper.starts[j + 1] - 1;
    const double factor = v[j];
    double sum = matrix.values[diagonal] * factor;
    for (Index p = upper.starts[j]; p < diagonal; ++p) {
      out[upper.indices[p]] += matrix.values[p] * factor;
      sum += matrix.values[p] * v[upper.indices[p]];
    }
    out[j] += sum;
  }
  for (std::size_t k = 0; k < matrix.low_rank.signs.size(); ++k) {
    const View u = matrix.low_rank.columns.subspan(k * n, n);
    axpy(matrix.low_rank.signs[k] * dot(u, v), u, out);
  }
}

}  // namespace keel
