#include "expression/terms/term_collector.hpp"

#include <algorithm>
#include <bit>

namespace keel::expression {
namespace {

// Powers up to this one are computed by multiplying.
constexpr double kHighestIntegerPower = 8;

Node& first_operand(Node& node) { return (&node)[1]; }
Node& second_operand(Node& node) { return (&node)[1 + first_operand(node).size]; }

bool is_constant(const Node& node) { return node.op == Op::kConstant; }

// If `node` is a constant multiple of an operand, applies the constant to `coefficient` and returns
// that operand.
inline Node* strip_constant_factor(Node& node, double& coefficient) {
  if (node.op == Op::kNegate) {
    coefficient = -coefficient;
    return &first_operand(node);
  }
  if (node.op != Op::kMultiply && node.op != Op::kDivide) return nullptr;
  Node& left = first_operand(node);
  Node& right = second_operand(node);
  if (is_constant(right)) {
    coefficient = node.op == Op::kDivide ? finite_or_nan(coefficient / right.value)
                                         : coefficient * right.value;
    right.absorbed = true;
    return &left;
  }
  if (node.op == Op::kDivide || !is_constant(left)) return nullptr;
  coefficient *= left.value;
  left.absorbed = true;
  return &right;
}

Hash hash_of(const std::vector<Token>& tokens) {
  Hash hash;
  for (const Token& token : tokens) {
    hash.add(static_cast<std::uint64_t>(token.argument) << 8 | static_cast<std::uint8_t>(token.op));
  }
  return hash;
}

std::uint64_t bits(double value) { return std::bit_cast<std::uint64_t>(value); }

}  // namespace

// One pass in prefix order: each linear operation hands its coefficient on to its operands.
double TermCollector::split(std::span<Node> expression, double factor,
                            std::vector<Summand>& summands) {
  double constant = 0;
  const auto hand_on = [&constant](Node& operand, double coefficient) {
    if (is_constant(operand)) constant += coefficient * operand.value;
    operand.value = coefficient;
  };
  hand_on(expression[0], factor);
  for (std::size_t k = 0; k < expression.size(); ++k) {
    Node& node = expression[k];
    double coefficient = node.value;
    if (is_constant(node)) continue;
    if (node.op == Op::kVariable) {
      summands.push_back({kNone, node.index, coefficient});
    } else if (node.op == Op::kAdd || node.op == Op::kSubtract) {
      hand_on(first_operand(node), coefficient);
      hand_on(second_operand(node), node.op == Op::kAdd ? coefficient : -coefficient);
    } else if (node.op == Op::kSum) {
      for (Index p = 1; p < node.size; p += expression[k + p].size) {
        hand_on(expression[k + p], coefficient);
      }
    } else if (Node* const operand = strip_constant_factor(node, coefficient)) {
      hand_on(*operand, coefficient);
    } else {
      summands.push_back(add_term(expression.subspan(k, node.size), coefficient));
      k += node.size - 1;
    }
  }
  return constant;
}

Index TermCollector::add_intermediate(std::span<Node> expression) {
  Sums& intermediates = model_.intermediates;
  const Index begin = to_index(intermediates.summands.size());
  const double constant = split(expression, 1, intermediates.summands);
  intermediates.sums.push_back({{begin, to_index(intermediates.summands.size())}, constant});
  Index level = 0;
  for (const Summand& part : intermediates[intermediates.size() - 1]) {
    level =
        std::max(level, part.is_term() ? model_.groups[part.group].level : level_of(part.index));
  }
  model_.levels.push_back(level + 1);
  return to_index(model_.n + intermediates.sums.size() - 1);
}

Summand TermCollector::add_term(std::span<Node> term, double coefficient) {
  tokens_.clear();
  inputs_.clear();
  slots_.clear();
  if (term[0].op == Op::kCall) {
    describe_call(term);
  } else {
    term[0].is_factor = true;
    for (Node& node : term) describe(node, coefficient);
  }
  const Index group = find_group();
  return {group, find_term(group), coefficient};
}

inline void TermCollector::describe_slot(const Node& node) {
  tokens_.push_back({is_constant(node) ? Op::kSlot : Op::kParameter});
  slots_.push_back(is_constant(node) ? node.value : node.index);
}

// Adds the token of one node. Constant factors go to the coefficient, so that 2 x y in one row and
// x (3 y) in another are the same term.
inline void TermCollector::describe(Node& node, double& coefficient) {
  if (node.op == Op::kVariable) {
    tokens_.push_back({Op::kVariable, input_number(node.index)});
    return;
  }
  if (is_constant(node) || node.op == Op::kParameter) {
    if (!node.absorbed) describe_slot(node);
    return;
  }
  if (node.is_factor) {
    if (Node* const operand = strip_constant_factor(node, coefficient)) {
      operand->is_factor = true;
      return;
    }
    if (node.op == Op::kMultiply) second_operand(node).is_factor = true;
    if (node.op == Op::kMultiply || node.op == Op::kDivide) first_operand(node).is_factor = true;
  }
  Token token{node.op, node.op == Op::kSum ? node.index : 0};
  if (node.op == Op::kPower && is_constant(second_operand(node))) {
    const double exponent = second_operand(node).value;
    if (exponent == 0.5) {
      token.op = Op::kSqrt;
    } else if (exponent != 0 && std::abs(exponent) <= kHighestIntegerPower &&
               exponent == static_cast<Index>(exponent)) {
      token = {Op::kIntegerPower, static_cast<Index>(exponent)};
    }
    second_operand(node).absorbed = token.op != Op::kPower;
  }
  tokens_.push_back(token);
}

// The arguments are constants, parameters and distinct variables.
void TermCollector::describe_call(std::span<const Node> call) {
  tokens_.push_back({Op::kCall, call[0].index});
  for (const Node& argument : call.subspan(1)) {
    if (argument.op == Op::kVariable) {
      tokens_.push_back({Op::kVariable, static_cast<Index>(inputs_.size())});
      inputs_.push_back(argument.index);
    } else {
      describe_slot(argument);
    }
  }
}

inline Index TermCollector::input_number(Index variable) {
  Index number = 0;
  for (; number < std::ssize(inputs_); ++number) {
    if (inputs_[number] == variable) return number;
  }
  inputs_.push_back(variable);
  return number;
}

inline Index TermCollector::level_of(Index variable) const {
  return variable < model_.n ? 0 : model_.levels[variable - model_.n];
}

Index TermCollector::find_group() {
  Index level = 0;
  for (const Index variable : inputs_) level = std::max(level, level_of(variable));
  Hash hash = hash_of(tokens_);
  hash.add(level);
  const Index group = group_index_.find_or_append(hash, [&](Index other) {
    const Group& known = model_.groups[other];
    return known.level == level && model_.shapes[known.shape].tokens == tokens_;
  });
  if (group == std::ssize(model_.groups)) {
    model_.groups.push_back({find_shape(), level});
    term_indices_.emplace_back();
  }
  return group;
}

Index TermCollector::find_shape() {
  const Index shape = shape_index_.find_or_append(
      hash_of(tokens_), [&](Index other) { return model_.shapes[other].tokens == tokens_; });
  if (shape == std::ssize(model_.shapes)) {
    model_.shapes.push_back({tokens_, to_index(inputs_.size()), to_index(slots_.size())});
  }
  return shape;
}

Index TermCollector::find_term(Index group) {
  Group& terms = model_.groups[group];
  Hash hash;
  for (const Index variable : inputs_) hash.add(variable);
  for (const double slot : slots_) hash.add(bits(slot));
  const Index term = term_indices_[group].find_or_append(hash, [&](Index other) {
    const auto same_bits = [](double a, double b) { return bits(a) == bits(b); };
    return std::equal(inputs_.begin(), inputs_.end(),
                      terms.inputs.data() + other * inputs_.size()) &&
           std::equal(slots_.begin(), slots_.end(), terms.slots.data() + other * slots_.size(),
                      same_bits);
  });
  if (term == terms.count) {
    ++terms.count;
    for (const Index variable : inputs_) terms.inputs.push_back(variable);
    for (const double slot : slots_) terms.slots.push_back(slot);
  }
  return term;
}

}  // namespace keel::expression
