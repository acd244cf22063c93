#include "expression/kernels/shape_graph.hpp"

#include <algorithm>
#include <bit>
#include <numbers>
#include <utility>

#include "expression/terms/expression_builder.hpp"

namespace keel::expression {
namespace {

static_assert(3 * ExpressionBuilder::kMostVariables <= 64, "a term's inputs must fit Node::inputs");

constexpr Scaled number(double value) { return {value, ShapeGraph::kOne}; }
constexpr Scaled times(double factor, Scaled a) { return {factor * a.factor, a.node}; }

constexpr Scaled kUnknown = {0, kNone};

}  // namespace

ShapeGraph::ShapeGraph() { find_or_add({.op = Op::kConstant, .value = 1}); }

// Read backwards, the tokens of an operation's operands come before its own.
Scaled ShapeGraph::add_shape(const Shape& shape) {
  derivatives_.resize(shape.inputs);
  std::vector<Scaled> stack;
  Index slots = shape.slots;
  for (auto token = shape.tokens.rbegin(); token != shape.tokens.rend(); ++token) {
    const bool fills_slot = token->op == Op::kSlot || token->op == Op::kParameter;
    stack.push_back(fills_slot ? slot(--slots, token->op) : add_token(*token, stack));
  }
  return stack.back();
}

Scaled ShapeGraph::add_token(const Token& token, std::vector<Scaled>& stack) {
  const auto pop = [&stack] {
    const Scaled top = stack.back();
    stack.pop_back();
    return top;
  };
  if (token.op == Op::kVariable) {
    return {1, find_or_add({.op = Op::kVariable, .value = static_cast<double>(token.argument)})};
  }
  Scaled a = pop();
  if (token.op == Op::kSum) {
    for (Index k = 1; k < token.argument; ++k) a = add(a, pop());
    return a;
  }
  const Scaled b = operand_count(token.op) > 1 ? pop() : Scaled{};
  const Scaled c = operand_count(token.op) > 2 ? pop() : Scaled{};
  // clang-format off
  switch (token.op) {
    case Op::kNegate: return times(-1, a);
    case Op::kSquare: return multiply(a, a);
    case Op::kIntegerPower: return power(a, token.argument);
    case Op::kAdd: return add(a, b);
    case Op::kSubtract: return subtract(a, b);
    case Op::kMultiply: return multiply(a, b);
    case Op::kDivide: return divide(a, b);
    default: return apply(token.op, a, b, c);
  }
  // clang-format on
}

Scaled ShapeGraph::slot(Index number, Op kind) {
  return {1, find_or_add({.op = kind, .value = static_cast<double>(number)})};
}

// The recursion is as deep as the graph, and the size of a shape is bounded.
Scaled ShapeGraph::derivative(Scaled function, Index input) {
  if (function.is_zero() || (nodes_[function.node].inputs >> input & 1) == 0) return {};
  std::vector<Scaled>& known = derivatives_[input];
  if (function.node >= std::ssize(known)) known.resize(nodes_.size(), kUnknown);
  if (known[function.node].node == kNone) {
    const Scaled result = differentiate(function.node, input);
    known[function.node] = result;
  }
  return times(function.factor, known[function.node]);
}

Scaled ShapeGraph::differentiate(Index node, Index input) {
  const Op op = nodes_[node].op;
  if (op == Op::kVariable) return number(1);
  const Scaled result = {1, node};
  const Scaled a = {1, nodes_[node].operands[0]};
  const Scaled b = {1, nodes_[node].operands[1]};
  const Scaled c = {1, nodes_[node].operands[2]};
  if (op == Op::kIf) {
    const Scaled if_true = derivative(b, input);
    return select(a, if_true, derivative(c, input));
  }
  const Scaled da = derivative(a, input);
  if (operand_count(op) == 1) return multiply(slope(op, a, result), da);
  const Scaled db = derivative(b, input);

  // Each step is a statement, so that the nodes' order does not depend on the compiler.
  Scaled by_a, by_b;
  switch (op) {
    case Op::kAdd:
      return add(da, db);
    case Op::kSubtract:
      return subtract(da, db);
    case Op::kMultiply:
      by_a = multiply(da, b);
      return add(by_a, multiply(a, db));
    case Op::kGuardedProduct:
      by_a = guarded_product(da, b);
      return add(by_a, guarded_product(a, db));
    case Op::kDivide:
      by_b = divide(number(1), b);
      return multiply(subtract(da, multiply(result, db)), by_b);
    case Op::kPower:
    case Op::kLowerPower:
      // The guards give x^0 the slope 0 at x = 0, and 0^y the slope 0 for y > 0.
      by_a =
          multiply(guarded_product(b, apply(Op::kLowerPower, a, add(b, number(-1)), result)), da);
      by_b = multiply(guarded_product(result, apply(Op::kLog, a)), db);
      return add(by_a, by_b);
    case Op::kSignedPower: {
      const Scaled size = apply(Op::kAbs, a);
      by_a = multiply(guarded_product(b, apply(Op::kPower, size, add(b, number(-1)))), da);
      by_b = multiply(guarded_product(result, apply(Op::kLog, size)), db);
      return add(by_a, by_b);
    }
    case Op::kAtan2: {
      const Scaled a_squared = multiply(a, a);
      const Scaled scale = divide(number(1), add(a_squared, multiply(b, b)));
      by_a = multiply(b, da);
      return multiply(subtract(by_a, multiply(a, db)), scale);
    }
    case Op::kRemainder:
      // The quotient of a by b, found from the remainder so that the two agree.
      by_b = apply(Op::kRound, divide(subtract(a, result), b));
      return subtract(da, multiply(by_b, db));
    case Op::kMin:
      return select(apply(Op::kLess, b, a), db, da);
    default:  // kMax
      return select(apply(Op::kGreater, b, a), db, da);
  }
}

// The derivative of result = op(a) by a.
Scaled ShapeGraph::slope(Op op, Scaled a, Scaled result) {
  using std::numbers::inv_sqrtpi;
  const Scaled one = number(1);
  const auto reciprocal = [&](Scaled value) { return divide(one, value); };
  const auto reciprocal_root = [&](Scaled value) { return reciprocal(apply(Op::kSqrt, value)); };
  const auto one_plus_square = [&](Scaled value) { return add(one, multiply(value, value)); };
  const auto one_minus_square = [&] {
    const Scaled below = subtract(one, a);
    return multiply(below, add(one, a));
  };
  // clang-format off
  switch (op) {
    case Op::kNegate: return number(-1);
    case Op::kAbs: return select(apply(Op::kLess, a, {}), number(-1), one);
    case Op::kSqrt: return times(0.5, reciprocal(result));
    case Op::kExp: return result;
    case Op::kLog: return reciprocal(a);
    case Op::kLog10: return times(std::numbers::log10e, reciprocal(a));
    case Op::kLog1p: return reciprocal(add(one, a));
    case Op::kExpm1: return apply(Op::kExp, a);
    case Op::kLogistic: return multiply(result, apply(Op::kLogistic, times(-1, a)));
    case Op::kErf: return times(2 * inv_sqrtpi, apply(Op::kExp, times(-1, multiply(a, a))));
    case Op::kSin: return apply(Op::kCos, a);
    case Op::kCos: return times(-1, apply(Op::kSin, a));
    case Op::kTan: return one_plus_square(result);
    case Op::kSinh: return apply(Op::kCosh, a);
    case Op::kCosh: return apply(Op::kSinh, a);
    case Op::kTanh: return apply(Op::kSechSquared, a);
    case Op::kSechSquared: return times(-2, multiply(result, apply(Op::kTanh, a)));
    case Op::kAsin: return reciprocal_root(one_minus_square());
    case Op::kAcos: return times(-1, reciprocal_root(one_minus_square()));
    case Op::kAtan: return reciprocal(one_plus_square(a));
    case Op::kAsinh: return reciprocal_root(one_plus_square(a));
    case Op::kAcosh: return reciprocal_root(times(-1, one_minus_square()));
    default: return reciprocal(one_minus_square());  // kAtanh
  }
  // clang-format on
}

Scaled ShapeGraph::add(Scaled a, Scaled b) {
  if (a.is_zero()) return b;
  if (b.is_zero()) return a;
  if (a.node == b.node) return {a.factor + b.factor, a.node};
  if (a.node > b.node) std::swap(a, b);
  if (std::abs(a.factor) != std::abs(b.factor)) return apply(Op::kAdd, a, b);
  const Op op = a.factor == b.factor ? Op::kAdd : Op::kSubtract;
  return {a.factor, find_or_add({op, {a.node, b.node, kNone}})};
}

Scaled ShapeGraph::multiply(Scaled a, Scaled b) {
  if (a.is_zero() || b.is_zero()) return {};
  if (a.node > b.node) std::swap(a, b);
  if (a.node == kOne) return times(a.factor, b);
  return {a.factor * b.factor, find_or_add({Op::kMultiply, {a.node, b.node, kNone}})};
}

Scaled ShapeGraph::guarded_product(Scaled a, Scaled b) {
  if (a.is_zero() || b.is_zero() || a.node == kOne || b.node == kOne) return multiply(a, b);
  return {a.factor * b.factor, find_or_add({Op::kGuardedProduct, {a.node, b.node, kNone}})};
}

Scaled ShapeGraph::divide(Scaled a, Scaled b) {
  if (a.is_zero() || std::abs(b.factor) != 1) return apply(Op::kDivide, a, b);
  return {a.factor * b.factor, find_or_add({Op::kDivide, {a.node, b.node, kNone}})};
}

Scaled ShapeGraph::power(Scaled base, Index exponent) {
  if (exponent < 0) return divide(number(1), power(base, -exponent));
  if (exponent == 1) return base;
  const Scaled root = power(base, exponent / 2);
  const Scaled square = multiply(root, root);
  return exponent % 2 == 0 ? square : multiply(square, base);
}

Scaled ShapeGraph::select(Scaled condition, Scaled if_true, Scaled if_false) {
  if (if_true.is_zero() && if_false.is_zero()) return {};
  return apply(Op::kIf, condition, if_true, if_false);
}

Scaled ShapeGraph::apply(Op op, Scaled a, Scaled b, Scaled c) {
  Node node{op};
  const std::array operands = {a, b, c};
  for (int k = 0; k < operand_count(op); ++k) node.operands[k] = node_of(operands[k]);
  return {1, find_or_add(node)};
}

Index ShapeGraph::node_of(Scaled value) {
  if (value.factor == 1) return value.node;
  const bool is_number = value.is_zero() || value.node == kOne;
  if (!is_number && value.factor == -1)
    return find_or_add({Op::kNegate, {value.node, kNone, kNone}});
  const Index factor = find_or_add({.op = Op::kConstant, .value = value.factor + 0.0});
  return is_number ? factor : find_or_add({Op::kMultiply, {factor, value.node, kNone}});
}

Index ShapeGraph::find_or_add(Node node) {
  Hash hash;
  hash.add(std::bit_cast<std::uint64_t>(node.value) ^ static_cast<std::uint8_t>(node.op));
  for (const Index operand : node.operands) hash.add(operand);
  const Index found = index_.find_or_append(hash, [&](Index other) {
    const Node& known = nodes_[other];
    return known.op == node.op && known.operands == node.operands && known.value == node.value;
  });
  if (found < size()) return found;

  node.is_constant = node.op != Op::kVariable && node.op != Op::kParameter;
  if (node.op == Op::kVariable) node.inputs = std::uint64_t{1} << static_cast<int>(node.value);
  for (int k = 0; k < operand_count(node.op); ++k) {
    const Node& operand = nodes_[node.operands[k]];
    node.is_constant = node.is_constant && operand.is_constant;
    const bool is_choice = node.op == Op::kIf && k == 0;
    if (!is_choice && !is_piecewise_constant(node.op)) node.inputs |= operand.inputs;
  }
  nodes_.push_back(node);
  return found;
}

}  // namespace keel::expression
