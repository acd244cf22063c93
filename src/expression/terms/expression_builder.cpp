#include "expression/terms/expression_builder.hpp"

#include <unordered_set>

namespace keel::expression {

void ExpressionBuilder::call(Index function, Index arguments) {
  open_.push_back({to_index(nodes_.size()), arguments});
  append(Op::kCall).index = function;
  if (arguments == 0) close_nodes();
}

// The innermost open node has all its operands, so its subtree ends the array. Closing it may
// complete its ancestors too.
void ExpressionBuilder::close_nodes() {
  Index node = 0;
  do {
    node = open_.back().node;
    nodes_[node].variables = open_.back().variables;
    nodes_[node].size = to_index(nodes_.size()) - node;
    open_.pop_back();
    if (nodes_[node].op == Op::kCall) {
      separate_arguments(node);
      replace_by_intermediate(node);
      continue;
    }
    if (needs_intermediate(nodes_[node])) replace_by_intermediate(node);
  } while (count_operand(nodes_[node].variables));
}

// For an operation that has just been closed.
inline bool ExpressionBuilder::needs_intermediate(const Node& node) const {
  if (open_.empty()) return false;
  const Index parent = open_.back().node;
  const Op op = nodes_[parent].op;
  if (node.size <= kMostNodes && node.variables <= kMostVariables) return op == Op::kCall;
  return !is_linear(op) && !(op == Op::kMultiply && nodes_[parent + 1].op == Op::kConstant);
}

// The inputs of a term must differ, so a repeated argument becomes an intermediate.
void ExpressionBuilder::separate_arguments(Index call) {
  std::unordered_set<Index> seen;
  for (Node& argument : std::span(nodes_).subspan(call + 1)) {
    if (argument.op == Op::kVariable && !seen.insert(argument.index).second) {
      argument.index = collector_.add_intermediate({&argument, 1});
    }
  }
}

void ExpressionBuilder::replace_by_intermediate(Index node) {
  const Index variable = collector_.add_intermediate(std::span(nodes_).subspan(node));
  nodes_[node] = {.op = Op::kVariable, .variables = 1, .index = variable};
  nodes_.resize(node + 1);
}

double ExpressionBuilder::finish_as_summands(double factor, std::vector<Summand>& summands) {
  const double constant = collector_.split(nodes_, factor, summands);
  nodes_.clear();
  return constant;
}

Index ExpressionBuilder::finish_as_intermediate() {
  const Index variable = collector_.add_intermediate(nodes_);
  nodes_.clear();
  return variable;
}

}  // namespace keel::expression
