// Fill-reducing orders for symmetric matrices.
#pragma once

#include "linalg/sparse.hpp"

namespace keel {

// The graph of [H J'; J 0]: each edge in both directions, no loops, neighbours in increasing order.
Pattern kkt_graph(const Pattern& hessian, const Pattern& jacobian);

// Entry k is the vertex to eliminate k-th.
std::vector<Index> fill_reducing_order(const Pattern& graph);

}  // namespace keel
