#include "expression/operation.hpp"

#include <algorithm>

namespace keel::expression {
namespace {

// Rounds or truncates `value` to a number of decimal places, which may be negative.
double to_places(double value, double places, double (*to_integer)(double)) {
  constexpr double kAllIntegers = 0x1p53;
  const double scale = std::pow(10.0, std::abs(std::trunc(places)));
  if (places < 0) return guarded_product(to_integer(value / scale), scale);
  return std::abs(value) * scale < kAllIntegers ? to_integer(value * scale) / scale : value;
}

double to_digits(double value, double digits) {
  if (value == 0 || digits < 1) return value;
  const double whole_digits = std::floor(std::log10(std::abs(value))) + 1;
  return to_places(value, std::trunc(digits) - whole_digits, std::nearbyint);
}

// Unlike 1 - tanh^2, this keeps its accuracy far from 0.
double sech_squared(double value) {
  const double sech = 1 / std::cosh(value);
  return sech * sech;
}

// No exponent is positive, so nothing overflows.
double logistic(double value) {
  const double small = std::exp(-std::abs(value));
  return (value < 0 ? small : 1) / (1 + small);
}

double signed_power(double base, double exponent) {
  const double sign = base > 0 ? 1 : base < 0 ? -1 : 0;
  return finite_or_nan(sign * std::pow(std::abs(base), exponent));
}

// Neither operand is NaN.
double binary(Op op, double a, double b) {
  // clang-format off
  switch (op) {
    case Op::kDivide: return finite_or_nan(a / b);
    case Op::kPower: return finite_or_nan(std::pow(a, b));
    case Op::kSignedPower: return signed_power(a, b);
    case Op::kAtan2: return std::atan2(a, b);
    case Op::kRemainder: return std::fmod(a, b);
    case Op::kMin: return std::min(a, b);
    case Op::kMax: return std::max(a, b);
    case Op::kPrecision: return to_digits(a, b);
    case Op::kRound: return to_places(a, b, std::nearbyint);
    case Op::kTruncate: return to_places(a, b, std::trunc);
    case Op::kLess: return is_less(a, b);
    case Op::kLessEqual: return a <= b ? 1 : 0;
    case Op::kEqual: return a == b ? 1 : 0;
    case Op::kNotEqual: return a != b ? 1 : 0;
    case Op::kGreaterEqual: return a >= b ? 1 : 0;
    case Op::kGreater: return is_less(b, a);
    default: return kUndefined;
  }
  // clang-format on
}

}  // namespace

UnaryFunction library_function(Op op) {
  // clang-format off
  switch (op) {
    case Op::kFloor: return std::floor;
    case Op::kCeil: return std::ceil;
    case Op::kSqrt: return std::sqrt;
    case Op::kExp: return std::exp;
    case Op::kLog: return std::log;
    case Op::kLog10: return std::log10;
    case Op::kLog1p: return std::log1p;
    case Op::kExpm1: return std::expm1;
    case Op::kLogistic: return logistic;
    case Op::kErf: return std::erf;
    case Op::kSin: return std::sin;
    case Op::kCos: return std::cos;
    case Op::kTan: return std::tan;
    case Op::kSinh: return std::sinh;
    case Op::kCosh: return std::cosh;
    case Op::kTanh: return std::tanh;
    case Op::kSechSquared: return sech_squared;
    case Op::kAsin: return std::asin;
    case Op::kAcos: return std::acos;
    case Op::kAtan: return std::atan;
    case Op::kAsinh: return std::asinh;
    case Op::kAcosh: return std::acosh;
    case Op::kAtanh: return std::atanh;
    default: return nullptr;
  }
  // clang-format on
}

double evaluate(Op op, double a, double b, double c) {
  // clang-format off
  switch (op) {
    case Op::kNegate: return -a;
    case Op::kSquare: return a * a;
    case Op::kAbs: return std::abs(a);
    case Op::kNot: return select(a, 0, 1);
    case Op::kAdd: return a + b;
    case Op::kSubtract: return a - b;
    case Op::kMultiply: return a * b;
    case Op::kGuardedProduct: return guarded_product(a, b);
    case Op::kAnd: return select(a, select(b, 1, 0), 0);
    case Op::kOr: return select(a, 1, select(b, 1, 0));
    case Op::kIf: return select(a, b, c);
    case Op::kLowerPower: return std::isnormal(c) ? c / a : evaluate(Op::kPower, a, b);
    default: break;
  }
  // clang-format on
  if (operand_count(op) == 1) return finite_or_nan(library_function(op)(a));
  return std::isunordered(a, b) ? kUndefined : binary(op, a, b);
}

}  // namespace keel::expression
