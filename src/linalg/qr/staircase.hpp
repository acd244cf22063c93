// One front of a multifrontal QR: a dense matrix whose rows are sorted by their first entry, so
// that each Householder reflection works only on the rows that have begun.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

class Staircase {
 public:
  // Makes it zero, with begun[k] rows whose first entry is in column k.
  void reset(std::span<const Index> begun);

  // A row, not handed out before, for entries from this column on.
  Index take_row(Index first_column) { return ends_[first_column]++; }
  double& at(Index row, Index column) { return entries_[std::size_t(column) * rows_ + row]; }

  // Once every row is taken, the columns are reduced from left to right. This gathers what is left
  // of column k in one row, which is then finished, and returns that row. If the norm of what is
  // left is at most `tolerance`, it is taken for zero, and the result is -1.
  Index reduce(Index k, double tolerance);

 private:
  Span part(Index column, Index end) {
    return {&at(finished_, column), std::size_t(end - finished_)};
  }

  Index rows_ = 0;
  Index finished_ = 0;
  std::vector<Index> ends_;  // of the rows that have begun by each column
  Vector entries_;           // by columns
};

}  // namespace keel
