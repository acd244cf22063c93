// The operations of an expression, and their values.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace keel::expression {

// Conditions are the numbers 0 and 1. The order may change: the C ABI has codes of its own.
enum class Op : std::uint8_t {
  // With no operand.
  kConstant,
  kVariable,
  kParameter,  // a constant that may change between solves
  kSlot,       // in a shape: a constant that differs between its terms

  // With one.
  kNegate,
  kIntegerPower,  // in a shape, which holds the exponent
  kSquare,
  kAbs,
  kNot,
  kFloor,
  kCeil,
  kSqrt,
  kExp,
  kLog,
  kLog10,
  kLog1p,
  kExpm1,
  kLogistic,
  kErf,
  kSin,
  kCos,
  kTan,
  kSinh,
  kCosh,
  kTanh,
  kSechSquared,  // the derivative of tanh
  kAsin,
  kAcos,
  kAtan,
  kAsinh,
  kAcosh,
  kAtanh,

  // With two.
  kAdd,
  kSubtract,
  kMultiply,
  kGuardedProduct,  // a * b, but 0 when a is 0, even if b is undefined
  kDivide,
  kPower,
  kSignedPower,  // sign(a) |a|^b
  kAtan2,
  kRemainder,
  kMin,
  kMax,
  kPrecision,
  kRound,
  kTruncate,
  kLess,
  kLessEqual,
  kEqual,
  kNotEqual,
  kGreaterEqual,
  kGreater,
  kAnd,
  kOr,

  // With three.
  kIf,
  kLowerPower,  // a^b, given c = a^(b + 1)

  // With any number.
  kSum,
  kLinearSum,  // in a graph, which holds the coefficients
  kCall,       // of the user's function
};

// For all that have a fixed number.
constexpr int operand_count(Op op) {
  return op < Op::kNegate ? 0 : op < Op::kAdd ? 1 : op < Op::kIf ? 2 : 3;
}

// True if the derivative is zero wherever it exists.
constexpr bool is_piecewise_constant(Op op) {
  return (Op::kNot <= op && op <= Op::kCeil) || (Op::kPrecision <= op && op <= Op::kOr);
}

// True if the result can be one operand alone, so that the derivatives of the others do not count.
constexpr bool is_selection(Op op) { return op == Op::kIf || op == Op::kMin || op == Op::kMax; }

constexpr bool is_condition(Op op) { return op == Op::kNot || (Op::kLess <= op && op <= Op::kOr); }

// True if the result is a sum of constant multiples of the operands.
constexpr bool is_linear(Op op) {
  return op == Op::kAdd || op == Op::kSubtract || op == Op::kNegate || op == Op::kSum ||
         op == Op::kLinearSum;
}

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

// A pole or an overflow gives NaN, not infinity, since a later operation could make a finite
// number of infinity, as in exp(log(0)).
inline double finite_or_nan(double value) { return value + 0.0 * value; }

inline double guarded_product(double a, double b) { return a == 0 ? 0.0 : a * b; }

inline double is_less(double a, double b) { return a < b ? 1 : a >= b ? 0 : kUndefined; }

inline double select(double condition, double if_true, double if_false) {
  return condition == 0 ? if_false : std::isnan(condition) ? kUndefined : if_true;
}

// For an operation that is a call such as std::exp; null for any other.
using UnaryFunction = double (*)(double);
UnaryFunction library_function(Op op);

// The result is NaN if it is undefined, or if an operand that it needs is NaN.
double evaluate(Op op, double a, double b = 0, double c = 0);

}  // namespace keel::expression
