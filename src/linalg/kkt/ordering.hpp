// Fill-reducing orders for symmetric matrices.
#pragma once

#include "linalg/factor_control.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// The graph of [H J'; J 0]: each edge in both directions, no loops, neighbours in increasing order.
Pattern kkt_graph(const Pattern& hessian, const Pattern& jacobian);

struct Ordering {
  std::vector<Index> order;  // entry k is the vertex to eliminate k-th
  double nonzeros = 0;       // of L with its diagonal
  double flops = 0;          // the sum of the squared lengths of its columns
};

// The vertices as they come, with the cost of a dense factor.
Ordering natural_order(Index size);

// Approximate minimum degree; where that leaves much work, nested dissection if it leaves less.
Ordering fill_reducing_order(const Pattern& graph,
                             const FactorControl& control = FactorControl::none());

}  // namespace keel
