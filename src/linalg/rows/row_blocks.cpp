#include "linalg/rows/row_blocks.hpp"

#include <numeric>

namespace keel {
namespace {

// Gives add(k, sum) the sums of v_i A_ik over a few rows at a time.
template <class Add>
void combine_rows(const RowBlocks::Block& block, View values, View v, Add add) {
  const std::size_t width = block.columns.size();
  const double* a = values.data() + block.offset;
  const double* u = v.data() + block.first_row;
  Index left = block.height;
  for (; left >= 4; left -= 4, a += 4 * width, u += 4) {
    for (std::size_t k = 0; k < width; ++k) {
      add(k, (u[0] * a[k] + u[1] * a[width + k]) +
                 (u[2] * a[2 * width + k] + u[3] * a[3 * width + k]));
    }
  }
  if (left >= 2) {
    for (std::size_t k = 0; k < width; ++k) add(k, u[0] * a[k] + u[1] * a[width + k]);
    a += 2 * width;
    u += 2;
  }
  for (std::size_t k = 0; left % 2 == 1 && k < width; ++k) add(k, u[0] * a[k]);
}

}  // namespace

RowBlocks RowBlocks::dense(Index rows, Index columns) {
  std::vector<Index> all(columns);
  std::iota(all.begin(), all.end(), 0);
  RowBlocks pattern(columns);
  if (rows > 0) pattern.add_rows(all, rows);
  return pattern;
}

void RowBlocks::add_rows(std::span<const Index> columns, Index height) {
  if (blocks() == 0 || !std::ranges::equal(columns, (*this)[blocks() - 1].columns)) {
    indices_.insert(indices_.end(), columns.begin(), columns.end());
    starts_.push_back({rows(), indices(), nonzeros()});
    widest_ = std::max(widest_, length(columns));
  }
  starts_.back().row += height;
  starts_.back().value += height * length(columns);
}

Pattern RowBlocks::by_columns(std::vector<Index>& source) const {
  Pattern result;
  result.rows = rows();
  result.columns = columns_;
  result.starts.assign(columns_ + 1, 0);
  for_each_entry([&](Index, Index j, Index) { ++result.starts[j + 1]; });
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  result.indices.resize(nonzeros());
  source.resize(nonzeros());
  std::vector<Index> next = result.starts;
  for_each_entry([&](Index i, Index j, Index offset) {
    result.indices[next[j]] = i;
    source[next[j]++] = offset;
  });
  return result;
}

void multiply(const RowBlocks& pattern, View values, View v, Span out) {
  const double* a = values.data();
  for (Index b = 0; b < pattern.blocks(); ++b) {
    const RowBlocks::Block block = pattern[b];
    for (double& result : out.subspan(block.first_row, block.height)) {
      double sum = 0;
      for (const Index j : block.columns) sum += *a++ * v[j];
      result = sum;
    }
  }
}

void multiply_transposed(const RowBlocks& pattern, View values, View v, Span out) {
  fill(out, 0);
  for (Index b = 0; b < pattern.blocks(); ++b) {
    const RowBlocks::Block block = pattern[b];
    combine_rows(block, values, v,
                 [&](std::size_t k, double sum) { out[block.columns[k]] += sum; });
  }
}

void multiply_transposed(const RowBlocks::Block& block, View values, View v, Span out) {
  fill(out, 0);
  combine_rows(block, values, v, [&](std::size_t k, double sum) { out[k] += sum; });
}

void weighted_column_squares(const RowBlocks& pattern, View values, View weights, Span out) {
  fill(out, 0);
  pattern.for_each_entry(
      [&](Index i, Index j, Index p) { out[j] += weights[i] * values[p] * values[p]; });
}

}  // namespace keel
