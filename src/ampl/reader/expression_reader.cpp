#include "ampl/reader/expression_reader.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace keel::ampl {
namespace {

// Operator numbers, from Gay (2005). First those that need code of their own.
enum Code : Index {
  kMinList = 11,
  kMaxList = 12,
  kSumList = 54,
  kCount = 59,
  kNumberOf = 60,
  kNumberOfStrings = 61,
  kPiecewiseLinear = 64,
  kForAll = 70,
  kExists = 71,
  kAllDifferent = 74,
  kSomeSame = 75,
  kSquare = 77,
  kCodeCount = 79,
};

// The others, which have a fixed number of operands. kConstant marks a number that is none of them.
constexpr std::array<Op, kCodeCount> kOperators = [] {
  constexpr std::pair<Index, Op> kList[] = {
      {0, Op::kAdd},
      {1, Op::kSubtract},
      {2, Op::kMultiply},
      {3, Op::kDivide},
      {4, Op::kRemainder},
      {5, Op::kPower},
      {6, Op::kExcess},
      {13, Op::kFloor},
      {14, Op::kCeil},
      {15, Op::kAbs},
      {16, Op::kNegate},
      {20, Op::kOr},
      {21, Op::kAnd},
      {22, Op::kLess},
      {23, Op::kLessEqual},
      {24, Op::kEqual},
      {28, Op::kGreaterEqual},
      {29, Op::kGreater},
      {30, Op::kNotEqual},
      {34, Op::kNot},
      {35, Op::kIf},
      {37, Op::kTanh},
      {38, Op::kTan},
      {39, Op::kSqrt},
      {40, Op::kSinh},
      {41, Op::kSin},
      {42, Op::kLog10},
      {43, Op::kLog},
      {44, Op::kExp},
      {45, Op::kCosh},
      {46, Op::kCos},
      {47, Op::kAtanh},
      {48, Op::kAtan2},
      {49, Op::kAtan},
      {50, Op::kAsinh},
      {51, Op::kAsin},
      {52, Op::kAcosh},
      {53, Op::kAcos},
      {55, Op::kQuotient},
      {56, Op::kPrecision},
      {57, Op::kRound},
      {58, Op::kTruncate},
      // "At least", "at most", "exactly" and their negations compare a number with a count.
      {62, Op::kLessEqual},
      {63, Op::kGreaterEqual},
      {66, Op::kEqual},
      {67, Op::kGreater},
      {68, Op::kLess},
      {69, Op::kNotEqual},
      // A choice between strings, an implication, and powers with a constant exponent or base.
      {65, Op::kIf},
      {72, Op::kIf},
      {73, Op::kIff},
      {76, Op::kPower},
      {78, Op::kPower}};
  std::array<Op, kCodeCount> table{};
  for (const auto& [code, op] : kList) table[code] = op;
  return table;
}();

}  // namespace

ExpressionReader::ExpressionReader(Scanner& scanner, const Header& header, TermModel& model)
    : scanner_(scanner),
      model_(model),
      builder_(model),
      defined_variables_(header.defined_variables, kNone),
      room_for_operands_(scanner.bytes_left()) {
  to_index(model.n + defined_variables_.size());
  model.imported_functions.resize(header.imported_functions);
}

// A sum at the root, as in most long objectives, is split one operand at a time to save memory.
void ExpressionReader::read_row(Index row) {
  std::vector<Summand>& summands = model_.expressions.summands;
  Sums::Sum& sum = model_.expressions.sums[row];
  sum.range.begin = to_index(summands.size());
  scanner_.next_record();
  const char letter = scanner_.letter();
  const Index code = letter == 'o' ? scanner_.operator_code() : kNone;
  if (code == kSumList) {
    scanner_.next_record();
    for (Index count = scanner_.count("operands"); count > 0; --count) {
      read_nodes();
      sum.constant += builder_.finish_as_summands(summands);
    }
  } else {
    letter == 'o' ? read_operator(code) : read_node(letter);
    if (!builder_.is_complete()) read_nodes();
    sum.constant = builder_.finish_as_summands(summands);
  }
  sum.range.end = to_index(summands.size());
}

void ExpressionReader::skip_expression() {
  read_nodes();
  builder_.discard();
}

void ExpressionReader::read_defined_variable() {
  const Index variable = scanner_.integer();
  if (variable < model_.n || variable - model_.n >= std::ssize(defined_variables_)) {
    scanner_.fail("the header does not declare a defined variable " + std::to_string(variable));
  }
  if (defined_variables_[variable - model_.n] != kNone) {
    scanner_.fail("variable " + std::to_string(variable) + " is defined twice");
  }
  const Index linear_entries = scanner_.count("entries");
  scanner_.integer();  // the row that uses it
  builder_.operation(Op::kSum, to_index(std::size_t{1} + linear_entries));
  for (Index k = 0; k < linear_entries; ++k) {
    scanner_.next_record();
    builder_.operation(Op::kMultiply, 2);
    builder_.variable(read_variable());
    builder_.constant(scanner_.number());
  }
  read_nodes();
  defined_variables_[variable - model_.n] = builder_.finish_as_intermediate();
}

void ExpressionReader::read_function() {
  const Index function = scanner_.index(to_index(model_.imported_functions.size()), "function");
  std::string& name = model_.imported_functions[function];
  if (!name.empty()) scanner_.fail("function " + std::to_string(function) + " is declared twice");
  scanner_.integer();  // whether it takes strings, and
  scanner_.integer();  // how many arguments: the function's library has the last word on both
  name = scanner_.name();
}

// Reads at least one node, and on to the end of the expression.
void ExpressionReader::read_nodes() {
  do {
    scanner_.next_record();
    read_node(scanner_.letter());
  } while (!builder_.is_complete());
}

inline void ExpressionReader::read_node(char letter) {
  switch (letter) {
    case 'o':
      return read_operator(scanner_.operator_code());
    case 'v':
      return builder_.variable(read_variable());
    case 'n':
      return builder_.constant(scanner_.number());
    default:
      return read_rare_node(letter);
  }
}

void ExpressionReader::read_rare_node(char letter) {
  switch (letter) {
    case 'f':
      return read_call();
    case 'h':
      model_.strings.push_back(scanner_.string());
      return builder_.string(to_index(model_.strings.size() - 1));
    default:
      return builder_.constant(read_constant(letter));
  }
}

double ExpressionReader::read_constant(char letter) {
  if (letter == 'n') return scanner_.number();
  if (letter == 'l') return scanner_.integer();
  if (letter == 's') return scanner_.short_integer();
  scanner_.fail("expected the next part of an expression, but found " + quoted({&letter, 1}));
}

inline Index ExpressionReader::read_variable() {
  const Index variable =
      scanner_.index(model_.n + static_cast<Index>(defined_variables_.size()), "variable");
  return variable < model_.n ? variable : intermediate_of(variable);
}

Index ExpressionReader::intermediate_of(Index variable) const {
  const Index intermediate = defined_variables_[variable - model_.n];
  if (intermediate == kNone) {
    scanner_.fail("defined variable " + std::to_string(variable) + " is used before its V segment");
  }
  return intermediate;
}

inline void ExpressionReader::read_operator(Index code) {
  const Op op = 0 <= code && code < kCodeCount ? kOperators[code] : Op::kConstant;
  if (op == Op::kConstant) return read_special_operator(code);
  builder_.operation(op, operand_count(op));
}

void ExpressionReader::read_special_operator(Index code) {
  switch (code) {
    case kSumList:
    case kCount: {
      scanner_.next_record();
      const Index count = scanner_.count("operands");
      return count > 0 ? builder_.operation(Op::kSum, count) : builder_.constant(0);
    }
    case kMinList:
      return start_chain(Op::kMin);
    case kMaxList:
      return start_chain(Op::kMax);
    case kForAll:
      return start_chain(Op::kAnd);
    case kExists:
      return start_chain(Op::kOr);
    case kSquare:
      return builder_.operation(Op::kSquare, 1);
    case kPiecewiseLinear:
      return read_piecewise_linear();
    case kNumberOf:
    case kNumberOfStrings:
    case kAllDifferent:
    case kSomeSame:
      scanner_.fail("operator " + std::to_string(code) +
                    " (numberof or alldiff) needs a constraint programming solver");
    default:
      scanner_.fail("there is no operator " + std::to_string(code));
  }
}

// min(a, b, c) is read as min(min(a, b), c), and a list of one operand as a sum of one.
void ExpressionReader::start_chain(Op op) {
  scanner_.next_record();
  const Index count = scanner_.count("operands");
  if (count == 0) scanner_.fail("the list of operands is empty");

  // Each list is short enough for the file, but lists nested in each other might not be.
  room_for_operands_ -= count;
  if (room_for_operands_ < 0) {
    scanner_.fail(
        "the lists so far have more operands than the file can hold; it may be truncated");
  }
  if (count == 1) builder_.operation(Op::kSum, 1);
  for (Index k = 1; k < count; ++k) builder_.operation(op, 2);
}

// The file has slopes with the breakpoints between them, then the variable x. The function is 0 at
// x = 0. It equals x times the slope there, plus the change of slope at each breakpoint times the
// distance by which x lies beyond that breakpoint, seen from 0.
void ExpressionReader::read_piecewise_linear() {
  const auto next_constant = [this] {
    scanner_.next_record();
    return read_constant(scanner_.letter());
  };
  scanner_.next_record();
  const Index count = scanner_.count("slopes");
  if (count == 0) scanner_.fail("a piecewise-linear term has no slope");
  std::vector<double> slopes = {next_constant()};
  std::vector<double> breakpoints;
  for (Index k = 1; k < count; ++k) {
    breakpoints.push_back(next_constant());
    if (k > 1 && breakpoints[k - 1] < breakpoints[k - 2]) {
      scanner_.fail("the breakpoints of a piecewise-linear term decrease");
    }
    slopes.push_back(next_constant());
  }
  scanner_.next_record();
  if (scanner_.letter() != 'v') scanner_.fail("expected the variable of a piecewise-linear term");
  const Index x = read_variable();

  builder_.operation(Op::kSum, count);
  builder_.operation(Op::kMultiply, 2);
  builder_.constant(slopes[std::ranges::lower_bound(breakpoints, 0.0) - breakpoints.begin()]);
  builder_.variable(x);
  for (std::size_t k = 0; k < breakpoints.size(); ++k) {
    builder_.operation(Op::kMultiply, 2);
    builder_.constant(slopes[k + 1] - slopes[k]);
    builder_.operation(Op::kExcess, 2);
    if (breakpoints[k] >= 0) builder_.variable(x);
    builder_.constant(breakpoints[k]);
    if (breakpoints[k] < 0) builder_.variable(x);
  }
}

void ExpressionReader::read_call() {
  const Index function = scanner_.index(to_index(model_.imported_functions.size()), "function");
  if (model_.imported_functions[function].empty()) {
    scanner_.fail("function " + std::to_string(function) + " is called before its F segment");
  }
  builder_.call(function, scanner_.count("arguments"));
}

}  // namespace keel::ampl
