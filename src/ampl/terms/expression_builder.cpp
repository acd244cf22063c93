#include "ampl/terms/expression_builder.hpp"

#include <array>
#include <stdexcept>
#include <unordered_set>

namespace keel::ampl {

void ExpressionBuilder::call(Index function, Index arguments) {
  const Index node = to_index(nodes_.size());
  nodes_.push_back({.op = Op::kCall, .index = function});
  if (arguments > 0) {
    open_.push_back({node, arguments});
  } else {
    close(node);
    complete(node);
  }
}

void ExpressionBuilder::constant(double value) {
  Node& node = nodes_.emplace_back();
  node.op = Op::kConstant;
  node.value = value;
  complete(to_index(nodes_.size() - 1));
}

void ExpressionBuilder::string(Index number) {
  has_strings_ = true;
  nodes_.push_back({.op = Op::kConstant, .is_string = true, .value = static_cast<double>(number)});
  complete(to_index(nodes_.size() - 1));
}

void ExpressionBuilder::variable(Index variable) {
  Node& node = nodes_.emplace_back();
  node.op = Op::kVariable;
  node.variables = 1;
  node.index = variable;
  complete(to_index(nodes_.size() - 1));
}

// The subtree at `node` is complete, and so ends the array. That may complete its ancestors too.
void ExpressionBuilder::complete(Index node) {
  while (!open_.empty()) {
    const Index parent = open_.back().node;
    if (const Node& operand = nodes_[node]; operand.size > 1) {
      const bool large = operand.size > kMostNodes || operand.variables > kMostVariables;
      if (nodes_[parent].op == Op::kCall || (large && !is_linear_in_last_operand(parent))) {
        replace_by_intermediate(node);
      }
    }
    nodes_[parent].variables += nodes_[node].variables;
    if (--open_.back().missing_operands > 0) return;
    open_.pop_back();
    close(parent);
    node = parent;
  }
}

void ExpressionBuilder::close(Index node) {
  nodes_[node].size = static_cast<Index>(nodes_.size()) - node;
  if (nodes_[node].op == Op::kCall) {
    separate_arguments(node);
    replace_by_intermediate(node);
    return;
  }
  if (has_strings_) check_strings(node);
  if (nodes_[node].variables == 0) fold(node);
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

bool ExpressionBuilder::is_linear_in_last_operand(Index node) const {
  const Op op = nodes_[node].op;
  return op == Op::kSum || op == Op::kAdd || op == Op::kSubtract || op == Op::kNegate ||
         (op == Op::kMultiply && nodes_[node + 1].op == Op::kConstant);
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

}  // namespace keel::ampl
