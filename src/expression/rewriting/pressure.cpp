#include "expression/rewriting/pressure.hpp"

namespace keel::expression {
namespace {

// Sets of signs.
using Signs = std::uint8_t;
constexpr Signs kNegative = 1;
constexpr Signs kZero = 2;
constexpr Signs kPositive = 4;
constexpr Signs kAny = 7;

Signs between(double lower, double upper) {
  return (lower < 0 ? kNegative : 0) | (lower <= 0 && 0 <= upper ? kZero : 0) |
         (upper > 0 ? kPositive : 0);
}

Signs negated(Signs a) { return (a & kZero) | (a & kNegative) << 2 | (a & kPositive) >> 2; }

Signs product(Signs a, Signs b) {
  return ((a | b) & kZero) | ((a & kPositive) != 0 ? b : 0) |
         ((a & kNegative) != 0 ? negated(b) : 0);
}

Signs sum(Signs a, Signs b) {
  const Signs either = (a | b) & (kNegative | kPositive);
  return either == (kNegative | kPositive) ? kAny : either | (a & b & kZero);
}

Signs size_of(Signs a) { return (a | negated(a)) & (kZero | kPositive); }

// These rise strictly, and have the sign of their argument.
bool keeps_sign(Op op) {
  using enum Op;
  return op == kSqrt || op == kLog1p || op == kExpm1 || op == kErf || op == kSinh || op == kTanh ||
         op == kAsin || op == kAtan || op == kAsinh || op == kAtanh;
}

}  // namespace

Pressures::Pressures(const Graph& graph)
    : graph_(graph), signs_(graph.size()), pressures_(graph.size()) {}

// NaN unless the node is a power whose exponent is a number or a parameter.
double Pressures::exponent(Index node) const {
  if (graph_.op(node) == Op::kSquare) return 2;
  const Index given = graph_.operands(node)[1];
  const bool known = graph_.op(given) == Op::kConstant || graph_.op(given) == Op::kParameter;
  return known ? graph_.value(given) : kUndefined;
}

// These hold too where abs and max are replaced by upper estimates, and min by lower ones.
Signs Pressures::signs_of(Index node) const {
  const Op op = graph_.op(node);
  if (op == Op::kConstant || op == Op::kParameter)
    return between(graph_.value(node), graph_.value(node));
  const std::span<const Index> operands = graph_.operands(node);
  if (is_linear(op)) {
    Signs total = kZero;
    for (std::size_t k = 0; k < operands.size(); ++k)
      total = sum(total, product(slope(node, k), signs_[operands[k]]));
    return total;
  }
  if (op == Op::kCall) return kAny;
  const Signs a = signs_[operands.front()];
  const Signs b = signs_[operands.back()];
  switch (op) {
    case Op::kMultiply:
      return product(a, b);
    case Op::kDivide:
      return product(a, b & ~kZero);
    case Op::kAbs:
    case Op::kSquare:
      return size_of(a) | kPositive;
    case Op::kPower:
      return (a & kNegative) == 0 || std::fmod(exponent(node), 2) == 0 ? size_of(a) | kPositive
                                                                       : kAny;
    case Op::kMax:
      return (a & b & kNegative) == 0 ? kZero | kPositive : kAny;
    case Op::kMin:
      return (a & b & kPositive) == 0 ? kZero | kNegative : kAny;
    case Op::kExp:
    case Op::kLogistic:
    case Op::kCosh:
      return kPositive;
    default:
      return keeps_sign(op) ? a : kAny;
  }
}

// A power is strictly monotone on either side of zero, and zero is the end of that side.
Signs Pressures::power_slope(Index node) const {
  const Signs base = signs_[graph_.operands(node)[0]];
  const double power = exponent(node);
  const Signs rising = power > 0 ? kPositive : power < 0 ? kNegative : kAny;
  if ((base & kNegative) == 0 || (graph_.op(node) == Op::kSignedPower && power > 0)) return rising;
  const bool even = graph_.op(node) != Op::kSignedPower && std::fmod(power, 2) == 0;
  return even && (base & kPositive) == 0 ? negated(rising) : kAny;
}

// The signs that the derivative by operand k may have.
Signs Pressures::slope(Index node, std::size_t k) const {
  const Op op = graph_.op(node);
  const std::span<const Index> operands = graph_.operands(node);
  switch (op) {
    case Op::kLinearSum:
      return graph_.coefficients(node)[k] > 0 ? kPositive : kNegative;
    case Op::kSubtract:
      return k == 0 ? kPositive : kNegative;
    case Op::kNegate:
      return kNegative;
    case Op::kMultiply:
      return signs_[operands[1 - k]];
    case Op::kDivide:
      if ((signs_[operands[1]] & kNegative) != 0 && (signs_[operands[1]] & kPositive) != 0)
        return kAny;
      return k == 0 ? signs_[operands[1]] & ~kZero : negated(signs_[operands[0]]);
    case Op::kSquare:
    case Op::kPower:
    case Op::kSignedPower:
      return k == 0 ? power_slope(node) : kAny;
    case Op::kAdd:
    case Op::kSum:
    case Op::kMin:
    case Op::kMax:
    case Op::kExp:
    case Op::kLog:
    case Op::kLog10:
    case Op::kLogistic:
      return kPositive;
    default:
      return keeps_sign(op) ? kPositive : kAny;
  }
}

void Pressures::begin(std::span<const double> lower, std::span<const double> upper) {
  for (Index node = 0; node < std::ssize(signs_); ++node)
    signs_[node] = node < graph_.variables() ? between(lower[node], upper[node]) : signs_of(node);
  std::ranges::fill(pressures_, kUnpressed);
}

// A slope that may vanish does not do. With x >= 0, the estimate in x t - x could stay high at x =
// 0, and hide that x |u| - x falls.
void Pressures::spread() {
  for (Index node = to_index(pressures_.size()) - 1; node >= graph_.variables(); --node) {
    const int pressure = pressures_[node];
    if (pressure == kUnpressed) continue;
    const int opposite = (pressure & kDown) << 1 | (pressure & kUp) >> 1;
    const std::span<const Index> operands = graph_.operands(node);
    for (std::size_t k = 0; k < operands.size(); ++k) {
      const Signs signs = slope(node, k);
      press(operands[k], signs == kPositive ? pressure : signs == kNegative ? opposite : kBothWays);
    }
  }
}

}  // namespace keel::expression
