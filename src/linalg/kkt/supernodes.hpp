// The supernodes of a Cholesky factor: runs of columns that have nearly the same rows, and so can
// be eliminated in one dense front.
#pragma once

#include "linalg/kkt/assembly_tree.hpp"

namespace keel {

struct Supernodes {
  // Its rows count in the order below, and increase within each front.
  AssemblyTree tree;

  // A postorder of the elimination tree, which leaves the fill as it is. Entry k is the column to
  // eliminate k-th.
  std::vector<Index> order;
};

// `lower` is the strict lower triangle of a symmetric matrix that is already in elimination order.
// Apart from the result, this takes nearly linear time and memory in that matrix.
Supernodes find_supernodes(const Pattern& lower);

}  // namespace keel
