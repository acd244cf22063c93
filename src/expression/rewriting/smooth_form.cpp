#include "expression/rewriting/smooth_form.hpp"

namespace keel::expression {
namespace {

Index count_variables(const Graph& graph, const std::vector<Kink>& kinks) {
  auto count = static_cast<std::size_t>(graph.variables());
  for (const Kink& kink : kinks) count += kink.flat ? 1 : 2;
  if (count > Graph::kLimit) refuse_size();
  return to_index(count);
}

class Rewriter {
 public:
  Rewriter(const Graph& from, Graph& to, std::vector<Index>& nodes)
      : from_(from), to_(to), nodes_(nodes), next_variable_(from.variables()) {}

  Index copy(Index node) {
    const Op op = from_.op(node);
    if (op == Op::kVariable) return node;
    if (op == Op::kConstant) return to_.constant(from_.value(node));
    if (op == Op::kParameter) return to_.parameter(from_.value(node));
    operands_.clear();
    for (const Index operand : from_.operands(node)) operands_.push_back(nodes_[operand]);
    if (op == Op::kLinearSum) return to_.linear_sum(from_.coefficients(node), operands_);
    return op == Op::kCall ? to_.call(from_.function_of(node), operands_)
                           : to_.apply(op, operands_);
  }

  Index replace(const Kink& kink) {
    const Op op = from_.op(kink.node);
    if (kink.flat) {
      const Index t = next_variable_++;
      const double sign = op == Op::kMax ? 1 : -1;
      for (const Index term : kink.terms)
        rows.push_back(to_.linear_sum(std::array{sign, -sign}, std::array{t, nodes_[term]}));
      return t;
    }
    const Index p = next_variable_++;
    const Index q = next_variable_++;
    const auto [a, b] = sides_of(from_, kink.node);
    if (op == Op::kAbs) {
      rows.push_back(to_.linear_sum(std::array{1.0, -1.0, 1.0}, std::array{nodes_[a], p, q}));
      return to_.apply(Op::kAdd, p, q);
    }
    rows.push_back(
        to_.linear_sum(std::array{1.0, -1.0, -1.0, 1.0}, std::array{nodes_[a], nodes_[b], p, q}));
    return op == Op::kMax ? to_.apply(Op::kAdd, nodes_[b], p)
                          : to_.apply(Op::kSubtract, nodes_[b], q);
  }

  std::vector<Index> rows;

 private:
  const Graph& from_;
  Graph& to_;
  std::vector<Index>& nodes_;
  Index next_variable_;
  std::vector<Index> operands_;
};

}  // namespace

// b stays in the model, so it is the simpler operand. In a chain it is the later one, and so no row
// reaches down the chain.
std::array<Index, 2> sides_of(const Graph& graph, Index kink) {
  const Index first = graph.operands(kink).front();
  const Index second = graph.operands(kink).back();
  const auto weight = [&](Index node) {
    return std::pair(is_kink(graph.op(node)), graph.degree(node));
  };
  return weight(first) < weight(second) ? std::array{second, first} : std::array{first, second};
}

SmoothForm::SmoothForm(const Formulas& given, const std::vector<Kink>& kinks, const Kinks& alike)
    : formulas(count_variables(given.graph, kinks)), nodes(given.graph.size(), kNone) {
  const Graph& graph = given.graph;
  std::vector<const Kink*> kink_at(graph.size());
  std::vector<Index> stands_for(graph.size(), kNone);
  for (const Kink& kink : kinks) kink_at[kink.node] = &kink;
  for (std::size_t k = 0; k < alike.nodes.size(); ++k) {
    if (alike.first_alike[k] != alike.nodes[k]) stands_for[alike.nodes[k]] = alike.first_alike[k];
  }
  std::vector<bool> used(graph.size());
  for (const Index root : given.roots()) used[root] = true;
  for (Index node = graph.size() - 1; node >= 0; --node) {
    const Kink* const kink = kink_at[node];
    if (graph.op(node) == Op::kParameter) parameters.push_back(node);
    if (graph.op(node) == Op::kParameter || kink != nullptr) used[node] = true;
    if (!used[node]) continue;
    std::span<const Index> needed = graph.operands(node);
    if (stands_for[node] != kNone) needed = {&stands_for[node], 1};
    if (kink != nullptr && kink->flat) needed = kink->terms;
    for (const Index operand : needed) used[operand] = true;
  }

  for (const Function& function : graph.functions()) formulas.graph.define(function);
  Rewriter rewriter(graph, formulas.graph, nodes);
  for (Index node = 0; node < graph.size(); ++node) {
    if (!used[node]) continue;
    nodes[node] = stands_for[node] != kNone  ? nodes[stands_for[node]]
                  : kink_at[node] != nullptr ? rewriter.replace(*kink_at[node])
                                             : rewriter.copy(node);
  }
  if (given.objective != kNone) formulas.objective = nodes[given.objective];
  for (const Index row : given.constraints) formulas.constraints.push_back(nodes[row]);
  formulas.constraints.insert(formulas.constraints.end(), rewriter.rows.begin(),
                              rewriter.rows.end());
}

}  // namespace keel::expression
