#include "expression/graph.hpp"

#include <algorithm>
#include <string>

namespace keel::expression {

void Graph::refuse(const char* what) const {
  throw TooLarge("the expressions of one solver may have at most " + std::to_string(limit_) + " " +
                 what);
}

Degree Graph::degree_of(Op op, std::span<const Index> operands) const {
  if (!has_list(op)) return binary_degree(op, degree(operands.front()), degree(operands.back()));
  Degree highest = Degree::kConstant;
  for (const Index operand : operands) highest = std::max(highest, degree(operand));
  return op == Op::kSum || degree(operands[0]) == Degree::kConstant ? highest : Degree::kNonlinear;
}

// NaN unless every operand is a constant.
double Graph::folded(Op op, std::span<const Index> operands) const {
  std::array<double, 3> values{};
  for (std::size_t k = 0; k < operands.size(); ++k) {
    if (this->op(operands[k]) != Op::kConstant) return kUndefined;
    values[op == Op::kSum ? 0 : k] += value(operands[k]);
  }
  return op == Op::kSum ? values[0] : evaluate(op, values[0], values[1], values[2]);
}

Index Graph::append_list(std::span<const Index> operands) {
  const std::size_t first = operands_.size();
  require_room(first + operands.size(), "operands in sums, choices and calls");
  operands_.insert(operands_.end(), operands.begin(), operands.end());
  return static_cast<Index>(first);
}

Index Graph::apply(Op op, std::span<const Index> operands) {
  if (op == Op::kSum && operands.size() == 2) op = Op::kAdd;
  Node node{op, degree_of(op, operands), static_cast<Index>(operands.size()), {}};
  if (node.degree == Degree::kConstant) {
    if (const double result = folded(op, operands); !std::isnan(result)) return constant(result);
  }
  if (has_list(op)) {
    node.words[0] = append_list(operands);
  } else {
    node.words = {operands.front(), operands.back()};
  }
  return append(node);
}

Index Graph::linear_sum(std::span<const double> coefficients, std::span<const Index> terms) {
  const Mark before = mark();
  Node node{Op::kLinearSum, Degree::kConstant, 0, {}};
  node.words = {static_cast<Index>(before.operands), static_cast<Index>(before.coefficients)};
  require_room(operands_.size() + terms.size(), "operands in sums, choices and calls");
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (coefficients[k] == 0) continue;
    operands_.push_back(terms[k]);
    coefficients_.push_back(coefficients[k]);
    node.degree = std::max(node.degree, degree(terms[k]));
  }
  node.count = static_cast<Index>(operands_.size() - before.operands);
  if (node.degree != Degree::kConstant) return append(node);
  double total = 0;  // NaN unless every term is a constant
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const double term = op(terms[k]) == Op::kConstant ? value(terms[k]) : kUndefined;
    total += guarded_product(coefficients[k], term);
  }
  if (std::isnan(total)) return append(node);
  go_back(before);
  return constant(total);
}

// Even with constant arguments a call is made anew in each solve, since the user's data may change.
Index Graph::call(Index function, std::span<const Index> arguments) {
  Node node{Op::kCall, Degree::kNonlinear, static_cast<Index>(arguments.size()), {}};
  node.words = {append_list(arguments), function};
  return append(node);
}

Index Graph::define(Function function) {
  require_room(functions_.size() + 1, "functions");
  functions_.push_back(std::move(function));
  return static_cast<Index>(functions_.size() - 1);
}

void Graph::go_back(const Mark& mark) {
  nodes_.resize(mark.nodes);
  operands_.resize(mark.operands);
  coefficients_.resize(mark.coefficients);
}

std::vector<Index> Formulas::roots() const {
  std::vector<Index> all = constraints;
  if (objective != kNone) all.push_back(objective);
  return all;
}

}  // namespace keel::expression
