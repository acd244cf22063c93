#include "ampl/terms/operation.hpp"

#include <algorithm>
#include <limits>

namespace keel::ampl {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

double select(double condition, double if_true, double if_false) {
  return std::isnan(condition) ? kNaN : condition != 0 ? if_true : if_false;
}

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

double unary(Op op, double a) {
  // clang-format off
  switch (op) {
    case Op::kNot: return select(a, 0, 1);
    case Op::kFloor: return std::floor(a);
    case Op::kCeil: return std::ceil(a);
    case Op::kSqrt: return std::sqrt(a);
    case Op::kExp: return std::exp(a);
    case Op::kLog: return std::log(a);
    case Op::kLog10: return std::log10(a);
    case Op::kSin: return std::sin(a);
    case Op::kCos: return std::cos(a);
    case Op::kTan: return std::tan(a);
    case Op::kSinh: return std::sinh(a);
    case Op::kCosh: return std::cosh(a);
    case Op::kTanh: return std::tanh(a);
    case Op::kSechSquared: return std::pow(1 / std::cosh(a), 2);
    case Op::kAsin: return std::asin(a);
    case Op::kAcos: return std::acos(a);
    case Op::kAtan: return std::atan(a);
    case Op::kAsinh: return std::asinh(a);
    case Op::kAcosh: return std::acosh(a);
    case Op::kAtanh: return std::atanh(a);
    default: return kNaN;
  }
  // clang-format on
}

// Neither operand is NaN.
double binary(Op op, double a, double b) {
  // clang-format off
  switch (op) {
    case Op::kDivide: return finite_or_nan(a / b);
    case Op::kPower: return finite_or_nan(std::pow(a, b));
    case Op::kAtan2: return std::atan2(a, b);
    case Op::kRemainder: return std::fmod(a, b);
    case Op::kExcess: return std::max(a - b, 0.0);
    case Op::kMin: return std::min(a, b);
    case Op::kMax: return std::max(a, b);
    case Op::kQuotient: return finite_or_nan(std::trunc(a / b));
    case Op::kPrecision: return to_digits(a, b);
    case Op::kRound: return to_places(a, b, std::nearbyint);
    case Op::kTruncate: return to_places(a, b, std::trunc);
    case Op::kLess: return a < b ? 1 : 0;
    case Op::kLessEqual: return a <= b ? 1 : 0;
    case Op::kEqual: return a == b ? 1 : 0;
    case Op::kNotEqual: return a != b ? 1 : 0;
    case Op::kGreaterEqual: return a >= b ? 1 : 0;
    case Op::kGreater: return a > b ? 1 : 0;
    case Op::kIff: return (a != 0) == (b != 0) ? 1 : 0;
    default: return kNaN;
  }
  // clang-format on
}

}  // namespace

double evaluate(Op op, double a, double b, double c) {
  // clang-format off
  switch (op) {
    case Op::kNegate: return -a;
    case Op::kSquare: return a * a;
    case Op::kAbs: return std::abs(a);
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
  if (operand_count(op) == 1) return finite_or_nan(unary(op, a));
  return std::isunordered(a, b) ? kNaN : binary(op, a, b);
}

}  // namespace keel::ampl
