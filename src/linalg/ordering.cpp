#include "linalg/ordering.hpp"

#include <amd.h>

#include <new>
#include <numeric>

namespace keel {
namespace {

// Calls visit(a, b) once for each edge, in an order that leaves every adjacency list sorted.
template <class Visit>
void for_each_edge(const Pattern& hessian, const Pattern& jacobian, Visit visit) {
  const Index n = hessian.columns;
  for (Index j = 0; j < n; ++j) {
    for (Index p = hessian.starts[j]; p < hessian.starts[j + 1] - 1; ++p) {
      visit(hessian.indices[p], j);
    }
  }
  for (Index j = 0; j < jacobian.columns; ++j) {
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      visit(j, n + jacobian.indices[p]);
    }
  }
}

}  // namespace

Pattern kkt_graph(const Pattern& hessian, const Pattern& jacobian) {
  const Index order = hessian.columns + jacobian.rows;
  Pattern graph{order, order, std::vector<Index>(order + 1), {}};
  for_each_edge(hessian, jacobian, [&](Index a, Index b) {
    ++graph.starts[a + 1];
    ++graph.starts[b + 1];
  });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.indices.resize(graph.starts[order]);
  std::vector<Index> next = graph.starts;
  for_each_edge(hessian, jacobian, [&](Index a, Index b) {
    graph.indices[next[a]++] = b;
    graph.indices[next[b]++] = a;
  });
  return graph;
}

std::vector<Index> fill_reducing_order(const Pattern& graph) {
  std::vector<Index> order(graph.columns);
  std::iota(order.begin(), order.end(), 0);
  if (graph.indices.empty()) return order;
  if (amd_order(graph.columns, graph.starts.data(), graph.indices.data(), order.data(), nullptr,
                nullptr) < AMD_OK) {
    throw std::bad_alloc();
  }
  return order;
}

}  // namespace keel
