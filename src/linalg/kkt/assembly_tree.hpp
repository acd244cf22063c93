// The symbolic side of the multifrontal method: which rows each front holds, and which fronts
// feed it.
#pragma once

#include "linalg/sparse.hpp"

namespace keel {

// Fronts are numbered in postorder.
struct AssemblyTree {
  struct Node {
    Index first_row = 0;  // in `rows`
    Index size = 0;
    Index pivots = 0;
    Index parent = -1;
    Index children = 0;
    Index last_child = -1;
    Index previous_sibling = -1;
  };

  std::vector<Node> nodes;
  std::vector<Index> rows;  // of each front: those it eliminates, then those they touch

  // From the supernodes of a matrix that is already in elimination order.
  static AssemblyTree supernodal(const Pattern& lower);
  static AssemblyTree single_front(Index order);

  std::span<const Index> rows_of(const Node& node) const {
    return std::span(rows).subspan(node.first_row, node.size);
  }

  // Makes `child` the last child of `parent`.
  void attach(Index child, Index parent);

  // Gives whole subtrees to lanes 1 to `threads`, with about equal work in each, and the fronts
  // above them to lane 0. Returns the lane of each front.
  std::vector<Index> share_out(int threads) const;
};

}  // namespace keel
