#include "nl/random_model.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace keel::test {
namespace {

// With its value at the model's point.
struct Expression {
  std::string text;
  double value;
};

Expression number(double value) { return {"n" + std::to_string(value), value}; }

Expression node(int code, std::initializer_list<Expression> operands, double value) {
  std::string text = "o" + std::to_string(code);
  for (const Expression& operand : operands) text += " " + operand.text;
  return {text, value};
}

Expression sum(const Expression& a, const Expression& b) {
  return node(0, {a, b}, a.value + b.value);
}

Expression product(const Expression& a, const Expression& b) {
  return node(2, {a, b}, a.value * b.value);
}

// Into [-0.75, 0.75] and [1.25, 2.75], which keeps every function inside its domain.
Expression small(const Expression& a) {
  return product(number(0.75), node(41, {a}, std::sin(a.value)));
}

Expression positive(const Expression& a) { return sum(number(2), small(a)); }

struct Function {
  int code;
  double (*value)(double);
  Expression (*argument)(const Expression&);
};

Expression any(const Expression& a) { return a; }

const Function kFunctions[] = {
    {15, std::fabs, any},       {37, std::tanh, any},     {38, std::tan, small},
    {39, std::sqrt, positive},  {40, std::sinh, small},   {41, std::sin, any},
    {42, std::log10, positive}, {43, std::log, positive}, {44, std::exp, small},
    {45, std::cosh, small},     {46, std::cos, any},      {47, std::atanh, small},
    {49, std::atan, any},       {50, std::asinh, any},    {51, std::asin, small},
    {52, std::acosh, positive}, {53, std::acos, small}};

class Generator {
 public:
  explicit Generator(unsigned seed) : random_(seed) {}

  int below(int limit) { return static_cast<int>(random_() % limit); }

  // A multiple of 1/64, which its text holds exactly.
  double constant() { return (below(2) == 0 ? 1 : -1) * (1 + below(96)) / 64.0; }
  double real() { return std::ldexp(static_cast<double>(random_()), -31) - 1; }

  Expression expression(int depth) {
    if (depth == 0) return below(4) == 0 ? number(constant()) : any_variable();
    if (!earlier_.empty() && below(10) == 0) return earlier_[below(std::ssize(earlier_))];
    Expression result = operation(depth);
    if (depth <= 2) earlier_.push_back(result);
    return result;
  }

  Numbers variables;  // the defined ones too

 private:
  Expression any_variable() {
    const int j = below(std::ssize(variables));
    return {variable(j), variables[j]};
  }

  // Never constant, so that it is not exactly at a kink.
  Expression generic(const Expression& a) {
    const int j = below(2);
    return sum(a, product(number(constant() + 0x1p-6 * 97), {variable(j), variables[j]}));
  }

  Expression operation(int depth) {
    const Expression a = expression(below(depth));
    const Expression b = expression(depth - 1);
    switch (below(16)) {
      case 0:
        return sum(a, b);
      case 1:
        return node(1, {a, node(16, {b}, -b.value)}, a.value + b.value);
      case 2:
      case 3:
        return product(a, b);
      case 4:
        return node(3, {a, positive(b)}, a.value / positive(b).value);
      case 5:
        return node(3, {b, number(-2.5)}, b.value / -2.5);
      case 6:
        return power(a, b);
      case 7:
        return list(54, 3 + below(depth == 2 ? 22 : 2), depth - 1);
      case 8:
        return list(11 + below(2), 1 + below(4), depth - 1);
      case 9:
        return piecewise(a, generic(b));
      case 10:
        return node(48, {a, positive(b)}, std::atan2(a.value, positive(b).value));
      default: {
        const Function& function = kFunctions[below(std::size(kFunctions))];
        const Expression argument = function.argument(function.code == 15 ? generic(b) : b);
        return node(function.code, {argument}, function.value(argument.value));
      }
    }
  }

  Expression power(const Expression& a, const Expression& b) {
    const int kind = below(4);
    const Expression base = kind == 0 ? small(b) : kind == 1 ? number(1.5) : positive(b);
    const Expression exponent = kind == 0   ? number(1 + below(10))
                                : kind == 2 ? number((below(11) - 5) / 2.0)
                                            : small(a);
    return node(5, {base, exponent}, std::pow(base.value, exponent.value));
  }

  Expression list(int code, int count, int depth) {
    Expression result = {"o" + std::to_string(code) + " " + std::to_string(count), 0};
    for (int k = 0; k < count; ++k) {
      const Expression operand = expression(below(depth + 1));
      result.text += " " + operand.text;
      result.value = k == 0       ? operand.value
                     : code == 11 ? std::min(result.value, operand.value)
                     : code == 12 ? std::max(result.value, operand.value)
                                  : result.value + operand.value;
    }
    return result;
  }

  Expression piecewise(const Expression& a, const Expression& b) {
    if (below(2) == 0) return node(6, {a, b}, std::max(a.value - b.value, 0.0));
    const Expression other = expression(2);
    return node(35, {node(22, {a, b}, 0), other, b}, a.value < b.value ? other.value : b.value);
  }

  std::mt19937 random_;
  std::vector<Expression> earlier_;
};

}  // namespace

RandomModel::RandomModel(unsigned seed) {
  Generator generator(seed);
  nl.n = 2 + generator.below(seed % 4 == 0 ? 20 : 5);
  nl.linear_coefficient = generator.below(3) / 2.0;
  double linear_part = 0;
  for (int j = 0; j < nl.n; ++j) {
    x.push_back(generator.real());
    linear_part += nl.linear_coefficient * x.back();
  }
  generator.variables = x;
  for (int count = generator.below(3) * generator.below(4); count > 0; --count) {
    const Expression definition = generator.expression(1 + generator.below(3));
    nl.defined.push_back(definition.text);
    generator.variables.push_back(definition.value);
  }
  const int m = generator.below(5);
  for (int row = 0; row <= m; ++row) {
    const Expression expression = generator.expression(1 + generator.below(6));
    (row < m ? nl.constraints.emplace_back() : nl.objective) = expression.text;
    values[{row, 0}] = expression.value + linear_part;
    multipliers.push_back(generator.below(6) == 0 ? 0 : generator.real());
  }
}

}  // namespace keel::test
