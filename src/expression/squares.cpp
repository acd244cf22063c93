#include "expression/squares.hpp"

#include <utility>

namespace keel::expression {
namespace {

constexpr std::int64_t kPasses = 20;

// The node that this one is the square of, or kNone.
Index base_of(const Graph& graph, Index node) {
  const Op op = graph.op(node);
  const std::span<const Index> operands = graph.operands(node);
  const bool square =
      op == Op::kSquare || (op == Op::kMultiply && operands[0] == operands[1]) ||
      (op == Op::kPower && graph.op(operands[1]) == Op::kConstant && graph.value(operands[1]) == 2);
  return square && graph.degree(node) != Degree::kConstant ? operands[0] : kNone;
}

// If the node is a sum of constant multiples, gives those to add(node, factor).
template <class Add>
bool distribute(const Graph& graph, Index node, Add add) {
  const Op op = graph.op(node);
  const std::span<const Index> operands = graph.operands(node);
  if (is_linear(op)) {
    for (std::size_t k = 0; k < operands.size(); ++k) {
      const bool minus = op == Op::kNegate || (op == Op::kSubtract && k == 1);
      add(operands[k], op == Op::kLinearSum ? graph.coefficients(node)[k] : minus ? -1 : 1);
    }
    return true;
  }
  if (op != Op::kMultiply && op != Op::kDivide) return false;
  for (const int k : {1, 0}) {
    if (graph.op(operands[k]) != Op::kConstant || (op == Op::kDivide && k == 0)) continue;
    const double factor =
        op == Op::kDivide ? 1 / graph.value(operands[k]) : graph.value(operands[k]);
    if (factor == 0 || !std::isfinite(factor)) continue;
    add(operands[1 - k], factor);
    return true;
  }
  return false;
}

}  // namespace

// A node's operands come before it, so one sweep downwards sums the coefficients of a shared node.
SumOfSquares split_squares(const Graph& graph, Index root) {
  std::vector<double> coefficients(static_cast<std::size_t>(root) + 1);
  coefficients[root] = 1;
  SumOfSquares sum;
  for (Index node = root; node >= 0; --node) {
    const double coefficient = coefficients[node];
    const auto add = [&](Index part, double factor) { coefficients[part] += coefficient * factor; };
    if (coefficient == 0 || distribute(graph, node, add)) continue;
    const Index base = base_of(graph, node);
    if (base != kNone && coefficient > 0 && std::isfinite(2 * coefficient)) {
      sum.squares.push_back({base, coefficient});
      sum.squared.push_back(node);
    } else {
      sum.others.push_back({node, coefficient});
    }
  }
  std::ranges::reverse(sum.squares);
  std::ranges::reverse(sum.squared);
  return sum;
}

std::vector<Index> count_variables(const Graph& graph, std::span<const Multiple> squares,
                                   Index least) {
  // First with repeats, which is cheap and settles most.
  std::vector<Index> bounds(graph.size());
  std::fill_n(bounds.begin(), graph.variables(), 1);
  std::int64_t budget = 0;
  for (Index node = graph.variables(); node < graph.size(); ++node) {
    for (const Index operand : graph.operands(node)) {
      bounds[node] = std::min(least + 1, bounds[node] + bounds[operand]);
      budget += kPasses;
    }
  }
  std::vector<Index> counts(squares.size());
  std::vector<Index> seen_by(graph.size(), kNone);
  std::vector<Index> pending;
  for (Index k = 0; k < std::ssize(squares) && budget > 0; ++k) {
    if (bounds[squares[k].node] > least) pending.push_back(squares[k].node);
    while (!pending.empty()) {
      const Index node = pending.back();
      pending.pop_back();
      counts[k] += node < graph.variables() ? 1 : 0;
      for (const Index operand : graph.operands(node)) {
        if (std::exchange(seen_by[operand], k) != k) pending.push_back(operand);
        --budget;
      }
    }
  }
  return counts;
}

}  // namespace keel::expression
