#include "model/residuals.hpp"

#include <numeric>

namespace keel {
namespace {

// An entry of a constraint's row costs about as much as this many of the Hessian.
constexpr double kEntryCost = 8;

using Indices = std::span<const std::int64_t>;

bool row_after_row(Indices row_of, Indices column_of) {
  for (std::size_t k = 1; k < row_of.size(); ++k) {
    if (row_of[k] == row_of[k - 1] ? column_of[k] <= column_of[k - 1] : row_of[k] < row_of[k - 1])
      return false;
  }
  return true;
}

// The entries by row, and within a row by column.
std::vector<Index> sorted_entries(Index rows, Indices row_of, Indices column_of, int base) {
  std::vector<Index> ends(rows + 1);
  for (const std::int64_t i : row_of) ++ends[i - base + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Index> order(row_of.size());
  for (Index k = 0; k < length(row_of); ++k) order[ends[row_of[k] - base]++] = k;
  for (Index i = 0; i < rows; ++i) {
    std::sort(order.begin() + (i == 0 ? 0 : ends[i - 1]), order.begin() + ends[i],
              [&](Index a, Index b) { return column_of[a] < column_of[b]; });
  }
  return order;
}

}  // namespace

RowPattern make_row_pattern(Index rows, Index columns, Indices row_of, Indices column_of,
                            int base) {
  const bool in_order = row_after_row(row_of, column_of);
  const std::vector<Index> order =
      in_order ? std::vector<Index>() : sorted_entries(rows, row_of, column_of, base);
  RowPattern result;
  result.blocks = RowBlocks(columns);
  result.slots.resize(order.size());
  std::vector<Index> row;
  for (Index i = 0, next = 0; i < rows; ++i) {
    row.clear();
    for (; next < length(row_of); ++next) {
      const Index k = in_order ? next : order[next];
      if (row_of[k] - base != i) break;
      const auto j = static_cast<Index>(column_of[k] - base);
      if (row.empty() || row.back() != j) row.push_back(j);
      if (!in_order) result.slots[k] = result.blocks.nonzeros() + length(row) - 1;
    }
    result.blocks.add_rows(row);
  }
  return result;
}

RowPattern make_row_pattern(const Pattern& by_columns, std::span<const Index> slots) {
  std::vector<Index> source;
  const Pattern by_rows = transpose(by_columns, source);
  RowPattern result;
  result.blocks = RowBlocks(by_columns.columns);
  for (Index i = 0; i < by_columns.rows; ++i) {
    result.blocks.add_rows(
        std::span(by_rows.indices)
            .subspan(by_rows.starts[i], by_rows.starts[i + 1] - by_rows.starts[i]));
  }
  result.slots.resize(source.size());
  for (Index p = 0; p < length(source); ++p) result.slots[source[p]] = p;
  if (slots.empty()) return result;
  source.resize(slots.size());
  std::ranges::transform(slots, source.begin(), [&](Index slot) { return result.slots[slot]; });
  result.slots = std::move(source);
  return result;
}

void WideRows::add(double width, double height) {
  if (width <= kWideRow) return;
  entries_ += width * height;
  pairs_ += width * width / 2;
}

bool WideRows::too_dense(double variables) const {
  return kEntryCost * entries_ < std::min(pairs_, variables * variables / 2);
}

}  // namespace keel
