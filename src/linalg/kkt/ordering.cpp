#include "linalg/kkt/ordering.hpp"

#include <amd.h>
#include <camd.h>

#include <array>
#include <new>
#include <numeric>

#include "linalg/kkt/buffer.hpp"
#include "linalg/kkt/dissection.hpp"

namespace keel {
namespace {

constexpr std::size_t kWorkArrays = 9;
constexpr std::size_t kElbowRoom = 5;  // a fifth more than the graph, as AMD advises

// Per entry of the graph, the work above which a few factorizations repay a second ordering.
constexpr double kDissectionFlops = 2000;

// A dense vertex goes ahead of the others if it touches at most 1 / kLopsidedRatio of them.
constexpr Index kLopsidedRatio = 4;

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

// AMD leaves dense vertices at the end in their given order, and counts them as a full matrix. If
// they form a dense block with many more rows than columns, its rows must come first.
void order_dense_vertices(const Pattern& graph, std::span<Index> dense) {
  const Index few = length(dense) / kLopsidedRatio;
  const auto rank = [&](Index v) {
    return std::pair(graph.starts[v + 1] - graph.starts[v] > few, v);
  };
  std::ranges::sort(dense, {}, rank);
}

// AMD, or CAMD if the vertices must be taken stage by stage. Their inner routines take the graph
// as it is and allocate nothing.
Ordering minimum_degree(const Pattern& graph, std::span<const Index> stages) {
  const Index n = graph.columns;
  const std::size_t edges = graph.indices.size();
  const std::size_t room = edges + edges / kElbowRoom + 2 * std::size_t(n);
  if (room > std::numeric_limits<Index>::max()) throw std::bad_alloc();
  const std::size_t stride = std::size_t(n) + 1;
  Buffer<Index> work(kWorkArrays * stride + room);
  const auto array = [&](std::size_t k) { return work.data() + k * stride; };
  std::ranges::copy(graph.starts, array(0));
  for (Index v = 0; v < n; ++v) array(1)[v] = graph.starts[v + 1] - graph.starts[v];
  std::ranges::copy(graph.indices, array(kWorkArrays));

  Ordering result{std::vector<Index>(n)};
  static_assert(AMD_INFO == CAMD_INFO && AMD_LNZ == CAMD_LNZ);
  std::array<double, AMD_INFO> info{};
  if (stages.empty()) {
    amd_2(n, array(0), array(kWorkArrays), array(1), Index(room), Index(edges), array(2), array(3),
          result.order.data(), array(4), array(5), array(6), array(7), nullptr, info.data());
    order_dense_vertices(graph, std::span(result.order).last(std::size_t(info[AMD_NDENSE])));
  } else {
    camd_2(n, array(0), array(kWorkArrays), array(1), Index(room), Index(edges), array(2), array(3),
           result.order.data(), array(4), array(5), array(6), array(7), nullptr, info.data(),
           stages.data(), array(8));
  }
  result.nonzeros = info[AMD_LNZ] + n;
  result.flops = 2 * info[AMD_NMULTSUBS_LDL] + result.nonzeros;
  return result;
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

Ordering natural_order(Index size) {
  const double n = size;
  Ordering result{std::vector<Index>(size), n * (n + 1) / 2, n * (n + 1) * (2 * n + 1) / 6};
  std::iota(result.order.begin(), result.order.end(), 0);
  return result;
}

// AMD itself cannot be interrupted.
Ordering fill_reducing_order(const Pattern& graph, const FactorControl& control) {
  control.check_interrupt();
  Ordering best = minimum_degree(graph, {});
  control.check_interrupt();
  if (best.flops > kDissectionFlops * (graph.nonzeros() + graph.columns)) {
    Ordering dissected = minimum_degree(graph, dissection_stages(graph, control));
    control.check_interrupt();
    if (dissected.flops < best.flops) best = std::move(dissected);
  }
  return best;
}

}  // namespace keel
