// Second-order forward differentiation, so that a small problem is written as its formulas:
//
//     small_problem("circle", {2, 1}, 1, [](X x) -> Formulas {
//       return {x[0] + x[1], sq(x[0]) + sq(x[1]) - 2};
//     });
#pragma once

#include <array>

#include "problems/test_problem.hpp"

namespace keel::test {

inline constexpr Index kJetVariables = 10;
inline constexpr Index kJetConstraints = 6;

// A value with its first and second derivatives.
struct Jet {
  Jet(double constant = 0) : value(constant) {}  // NOLINT: numbers take part in formulas

  double value;
  Index size = 0;  // the variables from here on have no part in it
  std::array<double, kJetVariables> gradient{};
  std::array<double, kJetVariables*(kJetVariables + 1) / 2> hessian{};  // lower triangle, by rows
};

Jet operator+(const Jet& a, const Jet& b);
Jet operator-(const Jet& a, const Jet& b);
Jet operator*(const Jet& a, const Jet& b);
Jet operator/(const Jet& a, const Jet& b);
Jet operator-(const Jet& a);
Jet sq(const Jet& a);
Jet pow(const Jet& a, double power);
Jet sqrt(const Jet& a);
Jet exp(const Jet& a);
Jet log(const Jet& a);
Jet sin(const Jet& a);
Jet cos(const Jet& a);

// Or the overloads above would hide them.
using std::cos, std::exp, std::log, std::pow, std::sin, std::sqrt;

using X = const Jet*;
using Formulas = std::array<Jet, 1 + kJetConstraints>;  // f, then each c

// Free variables and m equations c(x) = 0; set other bounds afterwards. The patterns hold the
// entries that are not identically zero. Evaluations allocate nothing and share nothing.
TestProblem small_problem(std::string name, Vector start, Index m,
                          std::function<Formulas(X x)> formulas);

}  // namespace keel::test
