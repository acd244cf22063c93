// Operators for the expressions of <keel/keel.h>. <keel/keel.hpp> includes this.
//
// The functions are found by their arguments, so write sin(x), not keel::sin(x). A template that
// says `using std::sin;` then serves numbers and expressions alike. No operator throws keel::Error:
// an error is passed on, and thrown when the expression is given to the solver.
#ifndef KEEL_EXPRESSION_HPP
#define KEEL_EXPRESSION_HPP

#include <keel/keel.h>

#include <array>
#include <cstddef>
#include <limits>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

namespace keel {
inline namespace v1 {

class Condition;

// A value that is cheap to copy. It may be used only while its solver lives.
class Expression {
 public:
  using List = std::span<const Expression>;

  // A number belongs to no solver until it meets an expression that does.
  Expression(double number = 0) : number_(number) {}
  Expression(keel_solver* solver, keel_expr node) : solver_(solver), node_(node) {}

  // For the C functions.
  keel_expr node(keel_solver* solver) const {
    return solver_ != nullptr ? node_ : keel_constant(solver, number_);
  }
  static std::vector<keel_expr> nodes(keel_solver* solver, List list) {
    std::vector<keel_expr> all;
    all.reserve(list.size());
    for (const Expression& entry : list) all.push_back(entry.node(solver));
    return all;
  }

  // Any KEEL_OP_ operation.
  static Expression apply(int operation, List arguments) {
    return build(arguments, [&](keel_solver* solver) {
      if (arguments.size() > 2) {
        return keel_apply(solver, operation, std::ssize(arguments),
                          nodes(solver, arguments).data());
      }
      std::array<keel_expr, 2> few{};
      for (std::size_t k = 0; k < arguments.size(); ++k) few[k] = arguments[k].node(solver);
      return keel_apply(solver, operation, std::ssize(arguments), few.data());
    });
  }

  friend Expression operator+(Expression a, Expression b) { return of(KEEL_OP_SUM, a, b); }
  friend Expression operator-(Expression a, Expression b) { return of(KEEL_OP_DIFFERENCE, a, b); }
  friend Expression operator*(Expression a, Expression b) { return of(KEEL_OP_PRODUCT, a, b); }
  friend Expression operator/(Expression a, Expression b) { return of(KEEL_OP_QUOTIENT, a, b); }
  friend Expression operator+(Expression a) { return a; }
  friend Expression operator-(Expression a) { return of(KEEL_OP_NEGATIVE, a); }
  Expression& operator+=(Expression b) { return *this = *this + b; }
  Expression& operator-=(Expression b) { return *this = *this - b; }
  Expression& operator*=(Expression b) { return *this = *this * b; }
  Expression& operator/=(Expression b) { return *this = *this / b; }

  friend Expression square(Expression a) { return of(KEEL_OP_SQUARE, a); }
  friend Expression sqrt(Expression a) { return of(KEEL_OP_SQRT, a); }
  friend Expression exp(Expression a) { return of(KEEL_OP_EXP, a); }
  friend Expression expm1(Expression a) { return of(KEEL_OP_EXPM1, a); }
  friend Expression log(Expression a) { return of(KEEL_OP_LOG, a); }
  friend Expression log1p(Expression a) { return of(KEEL_OP_LOG1P, a); }
  friend Expression log10(Expression a) { return of(KEEL_OP_LOG10, a); }
  friend Expression sin(Expression a) { return of(KEEL_OP_SIN, a); }
  friend Expression cos(Expression a) { return of(KEEL_OP_COS, a); }
  friend Expression tan(Expression a) { return of(KEEL_OP_TAN, a); }
  friend Expression asin(Expression a) { return of(KEEL_OP_ASIN, a); }
  friend Expression acos(Expression a) { return of(KEEL_OP_ACOS, a); }
  friend Expression atan(Expression a) { return of(KEEL_OP_ATAN, a); }
  friend Expression sinh(Expression a) { return of(KEEL_OP_SINH, a); }
  friend Expression cosh(Expression a) { return of(KEEL_OP_COSH, a); }
  friend Expression tanh(Expression a) { return of(KEEL_OP_TANH, a); }
  friend Expression asinh(Expression a) { return of(KEEL_OP_ASINH, a); }
  friend Expression acosh(Expression a) { return of(KEEL_OP_ACOSH, a); }
  friend Expression atanh(Expression a) { return of(KEEL_OP_ATANH, a); }
  friend Expression erf(Expression a) { return of(KEEL_OP_ERF, a); }
  friend Expression logistic(Expression a) { return of(KEEL_OP_LOGISTIC, a); }
  friend Expression abs(Expression a) { return of(KEEL_OP_ABS, a); }
  friend Expression floor(Expression a) { return of(KEEL_OP_FLOOR, a); }
  friend Expression ceil(Expression a) { return of(KEEL_OP_CEIL, a); }
  friend Expression round(Expression a) { return of(KEEL_OP_ROUND, a, 0); }
  friend Expression trunc(Expression a) { return of(KEEL_OP_TRUNCATE, a, 0); }
  friend Expression pow(Expression a, Expression b) { return of(KEEL_OP_POWER, a, b); }
  friend Expression signpow(Expression a, Expression b) { return of(KEEL_OP_SIGNED_POWER, a, b); }
  friend Expression atan2(Expression a, Expression b) { return of(KEEL_OP_ATAN2, a, b); }
  friend Expression fmod(Expression a, Expression b) { return of(KEEL_OP_REMAINDER, a, b); }
  friend Expression min(Expression a, Expression b) { return of(KEEL_OP_MIN, a, b); }
  friend Expression max(Expression a, Expression b) { return of(KEEL_OP_MAX, a, b); }

  friend Expression sum(List terms) { return apply(KEEL_OP_SUM, terms); }
  friend Expression product(List factors) { return apply(KEEL_OP_PRODUCT, factors); }

 private:
  friend class Condition;

  template <class... Arguments>
  static Expression of(int operation, Arguments... arguments) {
    return apply(operation, std::array{Expression(arguments)...});
  }

  // Calls make(solver) with the solver of the arguments. Numbers alone get one for the purpose, so
  // that they follow the same rules.
  template <class Make>
  static Expression build(List arguments, const Make& make) {
    for (const Expression& argument : arguments) {
      if (argument.solver_ != nullptr) return {argument.solver_, make(argument.solver_)};
    }
    keel_solver* solver = nullptr;
    keel_create(&solver, 0, 0);
    const std::unique_ptr<keel_solver, void (*)(keel_solver*)> owner(solver, keel_destroy);
    const keel_expr node = make(solver);
    double value = std::numeric_limits<double>::quiet_NaN();
    keel_evaluate(solver, nullptr, 1, &node, &value);
    return value;
  }

  keel_solver* solver_ = nullptr;
  keel_expr node_ = 0;
  double number_ = 0;
};

// The result of a comparison. It has no truth value, since x has none while the model is built.
class Condition {
 public:
  Condition(int operation, Expression a, Expression b) : value_(Expression::of(operation, a, b)) {}

  template <class Never = void>
  explicit operator bool() const {
    static_assert(!std::is_void_v<Never>,
                  "a program cannot branch on the value of a keel::Expression: use "
                  "where(condition, a, b), min(a, b) or max(a, b)");
    return false;
  }

  friend Condition operator&&(Condition a, Condition b) {
    return {KEEL_OP_AND, a.value_, b.value_};
  }
  friend Condition operator||(Condition a, Condition b) { return {KEEL_OP_OR, a.value_, b.value_}; }
  friend Condition operator!(Condition a) { return {KEEL_OP_EQUAL, a.value_, 0}; }
  friend Expression where(Condition condition, Expression if_true, Expression if_false) {
    return Expression::apply(KEEL_OP_IF, std::array{condition.value_, if_true, if_false});
  }

 private:
  Expression value_;
};

inline Condition operator<(Expression a, Expression b) { return {KEEL_OP_LESS, a, b}; }
inline Condition operator<=(Expression a, Expression b) { return {KEEL_OP_LESS_EQUAL, a, b}; }
inline Condition operator==(Expression a, Expression b) { return {KEEL_OP_EQUAL, a, b}; }
inline Condition operator!=(Expression a, Expression b) { return {KEEL_OP_NOT_EQUAL, a, b}; }
inline Condition operator>=(Expression a, Expression b) { return {KEEL_OP_GREATER_EQUAL, a, b}; }
inline Condition operator>(Expression a, Expression b) { return {KEEL_OP_GREATER, a, b}; }

}  // namespace v1
}  // namespace keel

#endif  // KEEL_EXPRESSION_HPP
