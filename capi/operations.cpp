#include "operations.hpp"

#include <algorithm>
#include <array>

#include "core/status.hpp"
#include "core/text.hpp"

namespace keel::capi {
namespace {

using expression::Graph;
using expression::Index;
using expression::Op;

struct Entry {
  int code;
  const char* name;
  Op op;
  int arguments;
  bool or_more = false;
};

constexpr auto kTable = std::to_array<Entry>({
    {KEEL_OP_SUM, "SUM", Op::kSum, 0, true},
    {KEEL_OP_DIFFERENCE, "DIFFERENCE", Op::kSubtract, 2},
    {KEEL_OP_PRODUCT, "PRODUCT", Op::kMultiply, 0, true},
    {KEEL_OP_QUOTIENT, "QUOTIENT", Op::kDivide, 2},
    {KEEL_OP_POWER, "POWER", Op::kPower, 2},
    {KEEL_OP_NEGATIVE, "NEGATIVE", Op::kNegate, 1},
    {KEEL_OP_SQUARE, "SQUARE", Op::kSquare, 1},
    {KEEL_OP_SQRT, "SQRT", Op::kSqrt, 1},
    {KEEL_OP_EXP, "EXP", Op::kExp, 1},
    {KEEL_OP_EXPM1, "EXPM1", Op::kExpm1, 1},
    {KEEL_OP_LOG, "LOG", Op::kLog, 1},
    {KEEL_OP_LOG1P, "LOG1P", Op::kLog1p, 1},
    {KEEL_OP_LOG10, "LOG10", Op::kLog10, 1},
    {KEEL_OP_SIN, "SIN", Op::kSin, 1},
    {KEEL_OP_COS, "COS", Op::kCos, 1},
    {KEEL_OP_TAN, "TAN", Op::kTan, 1},
    {KEEL_OP_ASIN, "ASIN", Op::kAsin, 1},
    {KEEL_OP_ACOS, "ACOS", Op::kAcos, 1},
    {KEEL_OP_ATAN, "ATAN", Op::kAtan, 1},
    {KEEL_OP_ATAN2, "ATAN2", Op::kAtan2, 2},
    {KEEL_OP_SINH, "SINH", Op::kSinh, 1},
    {KEEL_OP_COSH, "COSH", Op::kCosh, 1},
    {KEEL_OP_TANH, "TANH", Op::kTanh, 1},
    {KEEL_OP_ASINH, "ASINH", Op::kAsinh, 1},
    {KEEL_OP_ACOSH, "ACOSH", Op::kAcosh, 1},
    {KEEL_OP_ATANH, "ATANH", Op::kAtanh, 1},
    {KEEL_OP_ERF, "ERF", Op::kErf, 1},
    {KEEL_OP_LOGISTIC, "LOGISTIC", Op::kLogistic, 1},
    {KEEL_OP_SIGNED_POWER, "SIGNED_POWER", Op::kSignedPower, 2},
    {KEEL_OP_ABS, "ABS", Op::kAbs, 1},
    {KEEL_OP_MIN, "MIN", Op::kMin, 1, true},
    {KEEL_OP_MAX, "MAX", Op::kMax, 1, true},
    {KEEL_OP_REMAINDER, "REMAINDER", Op::kRemainder, 2},
    {KEEL_OP_FLOOR, "FLOOR", Op::kFloor, 1},
    {KEEL_OP_CEIL, "CEIL", Op::kCeil, 1},
    {KEEL_OP_ROUND, "ROUND", Op::kRound, 2},
    {KEEL_OP_TRUNCATE, "TRUNCATE", Op::kTruncate, 2},
    {KEEL_OP_SIGNIFICANT, "SIGNIFICANT", Op::kPrecision, 2},
    {KEEL_OP_IF, "IF", Op::kIf, 3},
    {KEEL_OP_LESS, "LESS", Op::kLess, 2},
    {KEEL_OP_LESS_EQUAL, "LESS_EQUAL", Op::kLessEqual, 2},
    {KEEL_OP_EQUAL, "EQUAL", Op::kEqual, 2},
    {KEEL_OP_NOT_EQUAL, "NOT_EQUAL", Op::kNotEqual, 2},
    {KEEL_OP_GREATER_EQUAL, "GREATER_EQUAL", Op::kGreaterEqual, 2},
    {KEEL_OP_GREATER, "GREATER", Op::kGreater, 2},
    {KEEL_OP_AND, "AND", Op::kAnd, 2, true},
    {KEEL_OP_OR, "OR", Op::kOr, 2, true},
    {KEEL_OP_NOT, "NOT", Op::kNot, 1},
});

static_assert(std::ranges::all_of(kTable, [](const Entry& entry) {
  return entry.code == &entry - kTable.data() + 1;
}));

[[noreturn]] void refuse_code(int code) {
  throw Error(KEEL_ERROR_ARGUMENT, text("there is no operation ", code, "; give a KEEL_OP_ value"));
}

[[noreturn]] void refuse_count(const Entry& entry, std::int64_t count) {
  const std::string most = entry.or_more ? text(" to ", Graph::kLimit) : "";
  throw Error(
      KEEL_ERROR_ARGUMENT,
      text("KEEL_OP_", entry.name, " takes ", entry.arguments, most,
           entry.arguments == 1 && !entry.or_more ? " argument" : " arguments", ", not ", count));
}

Op checked_op(int code, std::int64_t count) {
  if (code < 1 || code > std::ssize(kTable)) refuse_code(code);
  const Entry& entry = kTable[code - 1];
  if (count < entry.arguments || count > (entry.or_more ? Graph::kLimit : entry.arguments)) {
    refuse_count(entry, count);
  }
  return entry.op;
}

}  // namespace

Operation::Operation(int code, std::int64_t count) : op_(checked_op(code, count)) {}

Op Operation::simple(int code, std::int64_t count) {
  if (code < 1 || code > std::ssize(kTable) || count > 2) return Op::kConstant;
  const Op op = code == KEEL_OP_SUM ? Op::kAdd : kTable[code - 1].op;
  return operand_count(op) == count ? op : Op::kConstant;
}

// Besides the sum, an operation on a list is a chain: min(a, b, c) is min(min(a, b), c).
Index Operation::apply(Graph& graph, std::span<const Index> operands) const {
  if (op_ == Op::kSum || std::ssize(operands) == operand_count(op_)) {
    return graph.apply(op_, operands);
  }
  if (operands.empty()) return graph.constant(1);
  Index result = operands[0];
  for (const Index operand : operands.subspan(1)) {
    result = graph.apply(op_, std::array{result, operand});
  }
  return result;
}

}  // namespace keel::capi
