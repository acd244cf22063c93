#include "expression/tape.hpp"

#include <algorithm>
#include <numeric>

#include "expression/hash_index.hpp"

namespace keel::expression {

Tape::Tape(const Graph& graph, std::span<const Index> roots) : graph_(graph) {
  // The nodes are numbered as they are found at first, and then sorted.
  std::vector<Index> found;
  HashIndex index;
  const auto number_of = [&](Index node) {
    Hash hash;
    hash.add(node);
    const Index number = index.find_or_append(hash, [&](Index k) { return found[k] == node; });
    if (number == std::ssize(found)) found.push_back(node);
    return number;
  };
  for (const Index root : roots) roots_.push_back(number_of(root));
  std::vector<Index> first_edges;
  std::vector<Index> edges;
  while (first_edges.size() < found.size()) {
    const Index node = found[first_edges.size()];
    first_edges.push_back(to_index(edges.size()));
    for (const Index operand : graph.operands(node)) edges.push_back(number_of(operand));
  }
  first_edges.push_back(to_index(edges.size()));

  std::vector<Index> order(found.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index number) { return found[number]; });
  std::vector<Index> steps(found.size());
  operands_.reserve(edges.size());
  starts_.push_back(0);
  for (const Index number : order) {
    steps[number] = size();
    nodes_.push_back(found[number]);
    for (Index e = first_edges[number]; e < first_edges[number + 1]; ++e) {
      operands_.push_back(steps[edges[e]]);
    }
    starts_.push_back(static_cast<Index>(operands_.size()));
  }
  for (Index& root : roots_) root = steps[root];
  values_.resize(nodes_.size());
}

Index Tape::find(Index node) const {
  const auto place = std::ranges::lower_bound(nodes_, node);
  return place != nodes_.end() && *place == node ? static_cast<Index>(place - nodes_.begin())
                                                 : kNone;
}

void Tape::evaluate(const double* x) {
  for (Index step = 0; step < size(); ++step) values_[step] = compute(step, x);
}

FunctionCall Tape::call(Index step, int order) const {
  FunctionCall result(graph_.functions()[graph_.function_of(nodes_[step])], order);
  const Range range = edges(step);
  for (Index k = 0; k < range.size(); ++k) {
    result.arguments[k] = values_[operands_[range.begin + k]];
  }
  result.run(order);
  return result;
}

double Tape::compute(Index step, const double* x) const {
  const Index node = nodes_[step];
  const Op op = graph_.op(node);
  const Range range = edges(step);
  const auto operand_value = [&](Index k) {
    return k < range.size() ? values_[operands_[range.begin + k]] : 0;
  };
  if (op == Op::kVariable) return x[node];
  if (op == Op::kConstant || op == Op::kParameter) return graph_.value(node);
  if (op == Op::kCall) return call(step, 0).value;
  if (op != Op::kSum && op != Op::kLinearSum) {
    return expression::evaluate(op, operand_value(0), operand_value(1), operand_value(2));
  }
  double total = 0;
  for (Index k = 0; k < range.size(); ++k) {
    total += (op == Op::kSum ? 1 : graph_.coefficients(node)[k]) * operand_value(k);
  }
  return total;
}

}  // namespace keel::expression
