#include "expression/terms/lowering.hpp"

#include <algorithm>

#include "expression/terms/expression_builder.hpp"

namespace keel::expression {
namespace {

// A node with several users is written out for each of them if that takes at most this many nodes.
// Computing so little again costs less than the chain rule through an intermediate.
constexpr int kMostRepeatedNodes = 12;

// A multiple of a node.
struct Part {
  Index node;
  double coefficient;
};

// Every walk keeps its own stack, so a graph may have any depth.
class Lowering {
 public:
  Lowering(const Roots& formulas, TermModel& model)
      : graph_(formulas.graph), n_(graph_.variables()), model_(model), builder_(model) {
    separate_shared_nodes(formulas);
  }

  // Follows the linear operations down from the root, and hands each other node to the builder.
  [[gnu::flatten]] void add_row(Index root) {
    std::vector<Summand>& summands = model_.rows.summands;
    Sums::Sum& sum = model_.rows.sums.emplace_back();
    sum.range.begin = to_index(summands.size());
    if (root != kNone) row_parts_.push_back({root, 1});
    while (!row_parts_.empty()) {
      const auto [node, coefficient] = row_parts_.back();
      row_parts_.pop_back();
      const Op op = graph_.op(node);
      if (const Index variable = variable_of(node); variable != kNone) {
        summands.push_back({kNone, variable, coefficient});
      } else if (op == Op::kConstant) {
        sum.constant += coefficient * graph_.value(node);
      } else if (is_linear(op) && graph_.degree(node) != Degree::kConstant) {
        push_linear_parts(node, coefficient, summands);
      } else {
        build(node);
        sum.constant += builder_.finish_as_summands(coefficient, summands);
      }
    }
    sum.range.end = to_index(summands.size());
  }

 private:
  bool is_leaf(Index node) const { return node < n_ || graph_.degree(node) == Degree::kConstant; }

  // The variable or the intermediate that stands for a node, if any.
  Index variable_of(Index node) const {
    return node < n_ ? node : intermediates_.empty() ? kNone : intermediates_[node - n_];
  }

  // How often each node is used: 0, 1, or 2 for more. Empty if no operation is shared.
  [[gnu::flatten]] std::vector<std::uint8_t> count_uses(const Roots& formulas) const {
    std::vector<std::uint8_t> uses(graph_.size() - n_);
    bool shared = false;
    const auto use = [&](Index node) {
      if (is_leaf(node)) return;
      std::uint8_t& count = uses[node - n_];
      shared = shared || count > 0;
      count = count > 0 ? 2 : 1;
    };
    if (formulas.objective != kNone) use(formulas.objective);
    std::ranges::for_each(formulas.constraints, use);
    for (Index node = graph_.size() - 1; node >= n_; --node) {
      if (uses[node - n_] > 0) std::ranges::for_each(graph_.operands(node), use);
    }
    if (!shared) uses.clear();
    return uses;
  }

  void separate_shared_nodes(const Roots& formulas) {
    constexpr int kLarge = kMostRepeatedNodes + 1;
    const std::vector<std::uint8_t> uses = count_uses(formulas);
    std::vector<std::uint8_t> sizes(uses.size(), 1);  // written out, and at most kLarge
    for (Index k = 0; k < std::ssize(uses); ++k) {
      if (uses[k] == 0) continue;
      int size = graph_.op(n_ + k) == Op::kCall ? kLarge : 1;
      for (const Index operand : graph_.operands(n_ + k)) {
        size = std::min(kLarge, size + (operand < n_ ? 1 : sizes[operand - n_]));
      }
      if (uses[k] == 1 || size < kLarge) {
        sizes[k] = static_cast<std::uint8_t>(size);
        continue;
      }
      build(n_ + k);
      intermediates_.resize(uses.size(), kNone);
      intermediates_[k] = builder_.finish_as_intermediate();
    }
  }

  // The variables that a sum begins with are taken at once.
  void push_linear_parts(Index node, double coefficient, std::vector<Summand>& summands) {
    const Op op = graph_.op(node);
    const std::span<const Index> operands = graph_.operands(node);
    const double* const factors = op == Op::kLinearSum ? graph_.coefficients(node).data() : nullptr;
    const auto multiple = [&](std::size_t k) {
      if (factors != nullptr) return coefficient * factors[k];
      return op == Op::kNegate || (op == Op::kSubtract && k == 1) ? -coefficient : coefficient;
    };
    std::size_t first = 0;
    for (; first < operands.size() && operands[first] < n_; ++first) {
      summands.push_back({kNone, operands[first], multiple(first)});
    }
    for (std::size_t k = operands.size(); k-- > first;)
      row_parts_.push_back({operands[k], multiple(k)});
  }

  // Gives the builder one expression, in prefix order.
  void build(Index root) {
    pending_.push_back({root, 1});
    while (!pending_.empty()) {
      Part part = pending_.back();
      pending_.pop_back();
      while (part.node != kNone) part = give(part);
    }
  }

  // Gives the builder one node. Returns its first operand, if any, and leaves the others pending.
  Part give(Part part) {
    constexpr Part kLeaf = {kNone, 0};
    const auto [node, coefficient] = part;
    const Op op = graph_.op(node);
    if (op == Op::kConstant) {
      builder_.constant(coefficient * graph_.value(node));
      return kLeaf;
    }
    if (coefficient != 1) {
      builder_.operation(Op::kMultiply, 2);
      builder_.constant(coefficient);
    }
    if (const Index variable = variable_of(node); variable != kNone) {
      builder_.variable(variable);
      return kLeaf;
    }
    if (is_leaf(node)) {
      builder_.parameter(node);
      return kLeaf;
    }
    const std::span<const Index> operands = graph_.operands(node);
    const auto count = static_cast<Index>(operands.size());
    if (op == Op::kCall) {
      builder_.call(graph_.function_of(node), count);
      if (count == 0) return kLeaf;
    } else {
      builder_.operation(op == Op::kLinearSum ? Op::kSum : op, count);
    }
    const auto operand = [&](Index k) {
      return Part{operands[k], op == Op::kLinearSum ? graph_.coefficients(part.node)[k] : 1};
    };
    for (Index k = count - 1; k > 0; --k) pending_.push_back(operand(k));
    return operand(0);
  }

  const Graph& graph_;
  Index n_;
  TermModel& model_;
  ExpressionBuilder builder_;
  std::vector<Index> intermediates_;  // by node past the variables; empty if there are none
  std::vector<Part> row_parts_;
  std::vector<Part> pending_;
};

}  // namespace

TermModel to_terms(const Roots& formulas) {
  TermModel model;
  model.n = formulas.graph.variables();
  model.m = to_index(formulas.constraints.size());
  model.rows.sums.reserve(formulas.constraints.size() + 1);
  Lowering lowering(formulas, model);
  for (const Index root : formulas.constraints) lowering.add_row(root);
  lowering.add_row(formulas.objective);
  return model;
}

}  // namespace keel::expression
