// Forms the upper triangle of A' W A, for a matrix A that is stored by rows and a diagonal W.
//
// Neighbouring columns that always appear together form a group, as the coordinates of a point do.
// The result is dense between any two groups that meet, so all index work is done by groups. The
// memory beside the result is linear in that of A's pattern.
#pragma once

#include "linalg/rows/row_blocks.hpp"

namespace keel {

class NormalMatrix {
 public:
  // Blocks of more than `widest` columns are left out. `upper` comes in as further entries that the
  // result must hold, and may have more columns than A. It goes out as the result's pattern, with
  // the whole diagonal. A's pattern must outlive this object.
  NormalMatrix(const RowBlocks& rows, Index widest, Pattern& upper);

  // `upper` is the pattern that the constructor made. Allocates nothing.
  void form(const Pattern& upper, View values, View weights, Span out);

  // Where the rows of one group begin in the columns of another, and their number.
  struct Piece {
    Index offset;
    Index size;
  };

 private:
  Index groups() const { return length(group_starts_) - 1; }
  Index size(Index group) const { return group_starts_[group + 1] - group_starts_[group]; }
  template <class Visit>
  void for_each_group(const RowBlocks::Block& block, Visit visit) const;
  void find_groups(Index order);
  void find_neighbours(const Pattern& extra);
  Pattern expand() const;
  void add_pieces(const RowBlocks::Block& block, Index group, Index place);

  const RowBlocks& rows_;
  Index widest_;
  std::vector<Index> group_starts_;
  std::vector<Index> group_of_;  // by column
  Pattern neighbours_;           // for each group: the groups up to it that it meets
  std::vector<Index> offsets_;   // of each of those in its columns
  std::vector<Piece> pieces_;  // in the order in which form() needs them, or only its present ones
  bool keeps_pieces_ = false;
  Vector panel_;  // for products by the BLAS; empty if there are none
  Vector product_;
};

}  // namespace keel
