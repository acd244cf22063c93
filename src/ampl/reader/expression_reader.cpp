#include "ampl/reader/expression_reader.hpp"

#include <algorithm>
#include <array>
#include <bit>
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
  kCodeCount = 81,
};

// Operations that have no KEEL_OP_ value.
enum Composite : int {
  kExcess = -1,  // max(a - b, 0), which AMPL calls "less"
  kWholeQuotient = -2,
  kIff = -3,
  kCall = -4,
};

struct Operator {
  Index code = 0;
  int operation = 0;
  Index operands = 0;
};

// The other numbers, which have a fixed count of operands. A count of 0 marks one that is not used.
constexpr std::array<Operator, kCodeCount> kOperators = [] {
  constexpr Operator kList[] = {
      {0, KEEL_OP_SUM, 2},
      {1, KEEL_OP_DIFFERENCE, 2},
      {2, KEEL_OP_PRODUCT, 2},
      {3, KEEL_OP_QUOTIENT, 2},
      {4, KEEL_OP_REMAINDER, 2},
      {5, KEEL_OP_POWER, 2},
      {6, kExcess, 2},
      {13, KEEL_OP_FLOOR, 1},
      {14, KEEL_OP_CEIL, 1},
      {15, KEEL_OP_ABS, 1},
      {16, KEEL_OP_NEGATIVE, 1},
      {20, KEEL_OP_OR, 2},
      {21, KEEL_OP_AND, 2},
      {22, KEEL_OP_LESS, 2},
      {23, KEEL_OP_LESS_EQUAL, 2},
      {24, KEEL_OP_EQUAL, 2},
      {28, KEEL_OP_GREATER_EQUAL, 2},
      {29, KEEL_OP_GREATER, 2},
      {30, KEEL_OP_NOT_EQUAL, 2},
      {34, KEEL_OP_NOT, 1},
      {35, KEEL_OP_IF, 3},
      {37, KEEL_OP_TANH, 1},
      {38, KEEL_OP_TAN, 1},
      {39, KEEL_OP_SQRT, 1},
      {40, KEEL_OP_SINH, 1},
      {41, KEEL_OP_SIN, 1},
      {42, KEEL_OP_LOG10, 1},
      {43, KEEL_OP_LOG, 1},
      {44, KEEL_OP_EXP, 1},
      {45, KEEL_OP_COSH, 1},
      {46, KEEL_OP_COS, 1},
      {47, KEEL_OP_ATANH, 1},
      {48, KEEL_OP_ATAN2, 2},
      {49, KEEL_OP_ATAN, 1},
      {50, KEEL_OP_ASINH, 1},
      {51, KEEL_OP_ASIN, 1},
      {52, KEEL_OP_ACOSH, 1},
      {53, KEEL_OP_ACOS, 1},
      {55, kWholeQuotient, 2},
      {56, KEEL_OP_SIGNIFICANT, 2},
      {57, KEEL_OP_ROUND, 2},
      {58, KEEL_OP_TRUNCATE, 2},
      // "At least", "at most", "exactly" and their negations compare a number with a count.
      {62, KEEL_OP_LESS_EQUAL, 2},
      {63, KEEL_OP_GREATER_EQUAL, 2},
      {66, KEEL_OP_EQUAL, 2},
      {67, KEEL_OP_GREATER, 2},
      {68, KEEL_OP_LESS, 2},
      {69, KEEL_OP_NOT_EQUAL, 2},
      // A choice between strings, an implication, and powers with a constant exponent or base.
      {65, KEEL_OP_IF, 3},
      {72, KEEL_OP_IF, 3},
      {73, kIff, 2},
      {76, KEEL_OP_POWER, 2},
      {77, KEEL_OP_SQUARE, 1},
      {78, KEEL_OP_POWER, 2},
      {79, KEEL_OP_LOGISTIC, 1},
      {80, KEEL_OP_SIGNED_POWER, 2}};
  std::array<Operator, kCodeCount> table{};
  for (const Operator& entry : kList) table[entry.code] = entry;
  return table;
}();

}  // namespace

ExpressionReader::ExpressionReader(Scanner& scanner, const Header& header, keel_solver* solver,
                                   ImportedFunctions& imported)
    : scanner_(scanner),
      solver_(solver),
      imported_(imported),
      n_(header.variables),
      variables_(to_index(std::size_t{0} + n_ + header.defined_variables)),
      room_for_operands_(scanner.bytes_left()) {
  checked(keel_variable_array(solver, n_, 0, variables_.data()));
}

inline keel_expr ExpressionReader::checked(keel_expr node) const {
  if (node < 0) scanner_.fail(keel_message(solver_));
  return node;
}

keel_expr ExpressionReader::constant(double value) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  Constant& known = recent_constants_[bits * kGoldenRatio >> 56];
  if (known.node == 0 || known.bits != bits) known = {bits, checked(keel_constant(solver_, value))};
  return known.node;
}

keel_expr ExpressionReader::apply(int operation, std::span<const keel_expr> arguments) const {
  return checked(keel_apply(solver_, operation, std::ssize(arguments), arguments.data()));
}

keel_expr ExpressionReader::linear_sum(std::span<const double> coefficients,
                                       std::span<const keel_expr> terms) const {
  return checked(keel_linear_sum(solver_, std::ssize(terms), coefficients.data(), terms.data()));
}

[[gnu::flatten]] keel_expr ExpressionReader::read_expression() {
  do {
    scanner_.next_record();
    read_node(scanner_.letter());
  } while (!open_.empty());
  if (kinds_[0] == ArgumentKind::kString) fail_string();
  const keel_expr root = operands_[0];
  operands_.clear();
  kinds_.clear();
  return root;
}

// Its imported functions need not exist.
void ExpressionReader::skip_expression() {
  skipping_ = true;
  read_expression();
  skipping_ = false;
}

void ExpressionReader::read_defined_variable() {
  const Index variable = scanner_.integer();
  if (variable < n_ || variable >= std::ssize(variables_)) {
    scanner_.fail("the header does not declare a defined variable " + std::to_string(variable));
  }
  if (variables_[variable] != 0) {
    scanner_.fail("variable " + std::to_string(variable) + " is defined twice");
  }
  const Index linear_entries = scanner_.count("entries");
  scanner_.integer();  // the row that uses it
  std::vector<keel_expr> terms;
  std::vector<double> coefficients;
  for (Index k = 0; k < linear_entries; ++k) {
    scanner_.next_record();
    terms.push_back(read_variable());
    coefficients.push_back(scanner_.number());
  }
  terms.push_back(read_expression());
  coefficients.push_back(1);
  variables_[variable] = linear_entries == 0 ? terms[0] : linear_sum(coefficients, terms);
}

void ExpressionReader::read_function() {
  const Index function = scanner_.index(to_index(imported_.names.size()), "function");
  std::string& name = imported_.names[function];
  if (!name.empty()) scanner_.fail("function " + std::to_string(function) + " is declared twice");
  scanner_.integer();  // whether it takes strings, and
  scanner_.integer();  // how many arguments: the function's library has the last word on both
  name = scanner_.name();
}

// Gives the innermost open operator an operand, which may complete it and those around it.
inline void ExpressionReader::push(keel_expr node, ArgumentKind kind) {
  operands_.push_back(node);
  kinds_.push_back(kind);
  while (!open_.empty() && --open_.back().missing == 0) {
    const Open open = open_.back();
    open_.pop_back();
    kind = kind_of_result(open);
    node = finish(open);
    const auto first = std::ssize(operands_) - open.count;
    operands_.erase(operands_.begin() + first + 1, operands_.end());
    kinds_.erase(kinds_.begin() + first + 1, kinds_.end());
    operands_.back() = node;
    kinds_.back() = kind;
  }
}

// Besides a call's arguments, only the two branches of a conditional can be strings.
inline ArgumentKind ExpressionReader::kind_of_result(const Open& open) const {
  using enum ArgumentKind;
  if (open.operation == kCall) return kVarying;
  const std::span<const ArgumentKind> kinds = std::span(kinds_).last(open.count);
  const ArgumentKind highest = std::ranges::max(kinds);
  if (highest == kString &&
      (open.operation != KEEL_OP_IF || kinds[0] == kString || kinds[1] != kinds[2])) {
    fail_string();
  }
  return highest;
}

void ExpressionReader::fail_string() const {
  scanner_.fail("a string is used where a number is needed");
}

inline keel_expr ExpressionReader::finish(const Open& open) {
  const std::span<const keel_expr> operands = std::span(operands_).last(open.count);
  if (skipping_) return constant(0);
  return open.operation > 0 ? apply(open.operation, operands) : compose(open, operands);
}

[[gnu::noinline]] keel_expr ExpressionReader::compose(const Open& open,
                                                      std::span<const keel_expr> operands) {
  switch (open.operation) {
    case kExcess:
      return apply(KEEL_OP_MAX, std::array{constant(0), apply(KEEL_OP_DIFFERENCE, operands)});
    case kWholeQuotient:
      return apply(KEEL_OP_TRUNCATE, std::array{apply(KEEL_OP_QUOTIENT, operands), constant(0)});
    case kIff:
      return apply(KEEL_OP_EQUAL, std::array{apply(KEEL_OP_NOT, operands.first(1)),
                                             apply(KEEL_OP_NOT, operands.last(1))});
    default: {
      const keel_expr function =
          imported_.define(solver_, open.function, std::span(kinds_).last(open.count));
      return checked(keel_call(solver_, function, open.count, operands.data()));
    }
  }
}

inline void ExpressionReader::read_node(char letter) {
  switch (letter) {
    case 'o':
      return read_operator(scanner_.operator_code());
    case 'v':
      return push(read_variable(), ArgumentKind::kVarying);
    case 'n':
      return push(constant(scanner_.number()), ArgumentKind::kConstant);
    default:
      return read_rare_node(letter);
  }
}

[[gnu::noinline]] void ExpressionReader::read_rare_node(char letter) {
  switch (letter) {
    case 'f':
      return read_call();
    case 'h':
      imported_.strings.push_back(scanner_.string());
      return push(constant(to_index(imported_.strings.size() - 1)), ArgumentKind::kString);
    default:
      return push(constant(read_constant(letter)), ArgumentKind::kConstant);
  }
}

double ExpressionReader::read_constant(char letter) {
  if (letter == 'n') return scanner_.number();
  if (letter == 'l') return scanner_.integer();
  if (letter == 's') return scanner_.short_integer();
  scanner_.fail("expected the next part of an expression, but found " + quoted({&letter, 1}));
}

inline keel_expr ExpressionReader::read_variable() {
  const Index variable = scanner_.index(static_cast<Index>(variables_.size()), "variable");
  if (variables_[variable] == 0) {
    scanner_.fail("defined variable " + std::to_string(variable) + " is used before its V segment");
  }
  return variables_[variable];
}

inline void ExpressionReader::read_operator(Index code) {
  if (code < 0 || code >= kCodeCount || kOperators[code].operands == 0) {
    return read_special_operator(code);
  }
  const Operator& entry = kOperators[code];
  const Open open{entry.operation, entry.operands, entry.operands};
  open_.push_back(open);
}

[[gnu::noinline]] void ExpressionReader::read_special_operator(Index code) {
  switch (code) {
    case kSumList:
    case kCount:
      return read_list(KEEL_OP_SUM);
    case kMinList:
      return read_list(KEEL_OP_MIN);
    case kMaxList:
      return read_list(KEEL_OP_MAX);
    case kForAll:
      return read_list(KEEL_OP_AND);
    case kExists:
      return read_list(KEEL_OP_OR);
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

// A list of one operand is read as a sum of one.
void ExpressionReader::read_list(int operation) {
  scanner_.next_record();
  const Index count = scanner_.count("operands");
  if (count == 0 && operation == KEEL_OP_SUM) return push(constant(0), ArgumentKind::kConstant);
  if (count == 0) scanner_.fail("the list of operands is empty");

  // Each list is short enough for the file, but lists nested in each other might not be.
  room_for_operands_ -= count;
  if (room_for_operands_ < 0) {
    scanner_.fail(
        "the lists so far have more operands than the file can hold; it may be truncated");
  }
  open_.push_back({count == 1 ? KEEL_OP_SUM : operation, count, count});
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
  const keel_expr x = read_variable();

  std::vector<double> coefficients = {
      slopes[std::ranges::lower_bound(breakpoints, 0.0) - breakpoints.begin()]};
  std::vector<keel_expr> terms = {x};
  for (std::size_t k = 0; k < breakpoints.size(); ++k) {
    const keel_expr at = constant(breakpoints[k]);
    const keel_expr beyond =
        apply(KEEL_OP_DIFFERENCE, breakpoints[k] >= 0 ? std::array{x, at} : std::array{at, x});
    coefficients.push_back(slopes[k + 1] - slopes[k]);
    terms.push_back(apply(KEEL_OP_MAX, std::array{constant(0), beyond}));
  }
  push(linear_sum(coefficients, terms), ArgumentKind::kVarying);
}

void ExpressionReader::read_call() {
  const Index function = scanner_.index(to_index(imported_.names.size()), "function");
  if (imported_.names[function].empty()) {
    scanner_.fail("function " + std::to_string(function) + " is called before its F segment");
  }
  const Index count = scanner_.count("arguments");
  const Open open{kCall, count, count, function};
  count > 0 ? open_.push_back(open) : push(finish(open), ArgumentKind::kVarying);
}

}  // namespace keel::ampl
