// The pattern of a matrix that is stored row after row. Neighbouring rows with the same columns
// form a block and share their indices, so a dense matrix of any height has one list of them.
#pragma once

#include "linalg/sparse.hpp"

namespace keel {

class RowBlocks {
 public:
  struct Block {
    Index first_row;
    Index height;
    Index offset;       // of its first value
    Index first_index;  // where its columns begin among those of all blocks
    std::span<const Index> columns;

    Index width() const { return length(columns); }
    Index row_offset(Index k) const { return offset + k * width(); }
  };

  explicit RowBlocks(Index columns = 0) : columns_(columns) {}
  static RowBlocks dense(Index rows, Index columns);

  // The columns must increase.
  void add_rows(std::span<const Index> columns, Index height = 1);

  Index rows() const { return starts_.back().row; }
  Index columns() const { return columns_; }
  Index nonzeros() const { return starts_.back().value; }
  Index blocks() const { return length(starts_) - 1; }
  Index indices() const { return length(indices_); }
  Index widest() const { return widest_; }
  bool is_dense() const { return nonzeros() == std::int64_t{rows()} * columns_; }

  Block operator[](Index b) const {
    const Start& from = starts_[b];
    const Start& to = starts_[b + 1];
    return {from.row, to.row - from.row, from.value, from.index,
            std::span(indices_).subspan(from.index, to.index - from.index)};
  }

  // Calls visit(row, column, offset) for each entry, in the order of the values.
  template <class Visit>
  void for_each_entry(Visit visit) const {
    for (Index b = 0, offset = 0; b < blocks(); ++b) {
      const Block block = (*this)[b];
      for (Index i = block.first_row; i < block.first_row + block.height; ++i) {
        for (const Index j : block.columns) visit(i, j, offset++);
      }
    }
  }

  // The same pattern by columns. Its entry p is the value at source[p].
  Pattern by_columns(std::vector<Index>& source) const;

  bool operator==(const RowBlocks&) const = default;

 private:
  struct Start {
    Index row = 0;
    Index index = 0;
    Index value = 0;

    bool operator==(const Start&) const = default;
  };

  Index columns_;
  Index widest_ = 0;
  std::vector<Start> starts_ = std::vector<Start>(1);
  std::vector<Index> indices_;
};

void multiply(const RowBlocks& pattern, View values, View v, Span out);             // out = A v
void multiply_transposed(const RowBlocks& pattern, View values, View v, Span out);  // out = A' v

// out = A' v for one block alone, with an entry for each of its columns.
void multiply_transposed(const RowBlocks::Block& block, View values, View v, Span out);

// The diagonal of A' diag(weights) A.
void weighted_column_squares(const RowBlocks& pattern, View values, View weights, Span out);

}  // namespace keel
