#include "expression/terms/expression_builder.hpp"

#include <array>
#include <stdexcept>
#include <unordered_set>

namespace keel::expression {

void ExpressionBuilder::call(Index function, Index arguments) {
  open_.push_back({to_index(nodes_.size()), arguments});
  append(Op::kCall).index = function;
  if (arguments == 0) close_nodes();
}

void ExpressionBuilder::string(Index number) {
  has_strings_ = true;
  nodes_.push_back({.op = Op::kConstant, .is_string = true, .value = static_cast<double>(number)});
  complete_operand(0);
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
    if (has_strings_) check_strings(node);
    if (nodes_[node].variables == 0) {
      fold(node);
    } else if (needs_intermediate(nodes_[node])) {
      replace_by_intermediate(node);
    }
  } while (count_operand(nodes_[node].variables));
}

// For an operation that has just been closed.
inline bool ExpressionBuilder::needs_intermediate(const Node& node) const {
  if (open_.empty()) return false;
  const Index parent = open_.back().node;
  const Op op = nodes_[parent].op;
  if (node.size <= kMostNodes && node.variables <= kMostVariables) return op == Op::kCall;
  const bool is_linear = op == Op::kSum || op == Op::kAdd || op == Op::kSubtract ||
                         op == Op::kNegate ||
                         (op == Op::kMultiply && nodes_[parent + 1].op == Op::kConstant);
  return !is_linear;
}

// Every operand is a constant.
void ExpressionBuilder::fold(Index node) {
  const Op op = nodes_[node].op;
  std::array<double, 3> operands{};
  for (Index k = 1; k < nodes_[node].size; ++k) {
    operands[op == Op::kSum ? 0 : k - 1] += nodes_[node + k].value;
  }
  const auto [a, b, c] = operands;
  nodes_[node] = {.op = Op::kConstant,
                  .is_string = nodes_[node].is_string,
                  .value = op == Op::kSum ? a : evaluate(op, a, b, c)};
  nodes_.resize(node + 1);
}

// Besides a call, only the two branches of a conditional can be strings.
void ExpressionBuilder::check_strings(Index node) {
  Node& parent = nodes_[node];
  const Index second = node + 1 + nodes_[node + 1].size;
  parent.is_string = parent.op == Op::kIf && nodes_[second].is_string &&
                     nodes_[second + nodes_[second].size].is_string;
  const Index end = parent.is_string ? second : node + parent.size;
  for (Index k = node + 1; k < end; k += nodes_[k].size) require_number(nodes_[k]);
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
  nodes_[node] = {
      .op = Op::kVariable, .is_string = nodes_[node].is_string, .variables = 1, .index = variable};
  nodes_.resize(node + 1);
}

void ExpressionBuilder::require_number(const Node& node) const {
  if (node.is_string) throw std::invalid_argument("a string is used where a number is needed");
}

double ExpressionBuilder::finish_as_summands(std::vector<Summand>& summands) {
  require_number(nodes_[0]);
  const double constant = collector_.split(nodes_, summands);
  nodes_.clear();
  return constant;
}

Index ExpressionBuilder::finish_as_intermediate() {
  require_number(nodes_[0]);
  const Index variable = collector_.add_intermediate(nodes_);
  nodes_.clear();
  return variable;
}

}  // namespace keel::expression
