// Takes an expression node by node, and keeps its nonlinear parts small.
#pragma once

#include <vector>

#include "expression/terms/term_collector.hpp"

namespace keel::expression {

// Nodes are given in prefix order. As each subtree is completed, it is replaced by an intermediate
// if it is a large operand of a nonlinear operation. So a term has a bounded size, however long or
// deep the expression is. No operation may have only constants as its operands.
class ExpressionBuilder {
 public:
  // The largest operand that stays inside a term, in nodes and in occurrences of variables. A
  // term's Hessian takes memory for each pair of its inputs, and an intermediate takes a slower
  // path through the chain rule.
  static constexpr Index kMostNodes = 64;
  static constexpr Index kMostVariables = 16;

  explicit ExpressionBuilder(TermModel& model) : collector_(model) {}

  // `operands` is at least 1.
  void operation(Op op, Index operands) {
    const OpenNode open{to_index(nodes_.size()), operands};
    open_.push_back(open);
    append(op).index = operands;
  }

  void constant(double value) {
    append(Op::kConstant).value = value;
    complete_operand(0);
  }

  void variable(Index variable) {
    Node& node = append(Op::kVariable);
    node.index = variable;
    node.variables = 1;
    complete_operand(1);
  }

  // For a node of the graph that has no variable, and is not a constant.
  void parameter(Index node) {
    append(Op::kParameter).index = node;
    complete_operand(0);
  }

  void call(Index function, Index arguments);

  // Each of these ends a complete expression. The first multiplies it by `factor`, and returns the
  // constant part.
  double finish_as_summands(double factor, std::vector<Summand>& summands);
  Index finish_as_intermediate();

 private:
  struct OpenNode {
    Index node;
    Index missing_operands;
    Index variables = 0;  // in its operands so far
  };

  Node& append(Op op) {
    const Node node{op};
    nodes_.push_back(node);
    return nodes_.back();
  }

  // Counts an operand of the innermost open node. True if that was its last.
  bool count_operand(Index variables) {
    if (open_.empty()) return false;
    open_.back().variables += variables;
    return --open_.back().missing_operands == 0;
  }

  void complete_operand(Index variables) {
    if (count_operand(variables)) close_nodes();
  }

  void close_nodes();
  bool needs_intermediate(const Node& node) const;
  void separate_arguments(Index call);
  void replace_by_intermediate(Index node);

  TermCollector collector_;
  std::vector<Node> nodes_;
  std::vector<OpenNode> open_;
};

}  // namespace keel::expression
