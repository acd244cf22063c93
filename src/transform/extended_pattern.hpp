// The patterns of a derived problem whose callbacks write the original's entries first, in the
// original's order, and then some more.
#pragma once

#include "model/problem.hpp"

namespace keel {

struct AddedEntries {
  std::vector<Index> rows;
  std::vector<Index> columns;

  void add(Index row, Index column) {
    rows.push_back(row);
    columns.push_back(column);
  }
};

// An original with no pattern counts as dense.
UserPattern extend_jacobian(const Problem& original, const Problem& derived,
                            const AddedEntries& added);

// The added entries may lie in either triangle.
UserPattern extend_hessian(const UserPattern& original, Index order, const AddedEntries& added);

}  // namespace keel
