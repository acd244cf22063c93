// The functions and derivatives of a solver's expressions, as dense arrays.
#pragma once

#include <gtest/gtest.h>

#include <keel/keel.hpp>

#include "../../capi/formulas.hpp"
#include "expression/evaluator.hpp"

namespace keel::test {

using Expressions = std::vector<Expression>;

inline const expression::Formulas& formulas(const v1::Solver& solver) {
  return capi::formulas_of(solver.handle());
}

// Row m is the objective.
struct DenseEvaluation {
  Vector values;
  std::vector<Vector> first;
  Vector lagrangian_gradient;
  std::vector<Vector> hessian;
};

class DenseEvaluator {
 public:
  explicit DenseEvaluator(const v1::Solver& solver)
      : evaluator(formulas(solver)), structure(evaluator.take_structure()) {}

  DenseEvaluation at(const Vector& x, const Vector& y) {
    const Index n = length(x);
    const Index m = length(y);
    DenseEvaluation found;
    found.values.resize(m + 1);
    found.first.assign(m + 1, Vector(n));
    found.hessian.assign(n, Vector(n));
    evaluator.constraints(x.data(), found.values.data());
    evaluator.objective(x.data(), &found.values[m]);
    evaluator.gradient(x.data(), found.first[m].data());
    found.lagrangian_gradient = found.first[m];

    Vector entries(structure.jacobian.nonzeros());
    evaluator.jacobian(x.data(), entries.data());
    for_each_entry(structure.jacobian, [&](Index i, Index j, Index p) {
      found.first[i][j] = entries[p];
      found.lagrangian_gradient[j] += y[i] * entries[p];
    });
    if (!structure.hessian) return found;
    entries.resize(structure.hessian->nonzeros());
    evaluator.hessian(x.data(), 1, y.data(), entries.data());
    for_each_entry(*structure.hessian, [&](Index i, Index j, Index p) {
      found.hessian[i][j] = found.hessian[j][i] = entries[p];
    });
    return found;
  }

  // Against central differences.
  void expect_right_derivatives(const Vector& x, const Vector& y) {
    const DenseEvaluation here = at(x, y);
    for (Index j = 0; j < length(x); ++j) {
      Vector moved = x;
      moved[j] = x[j] + kStep;
      const DenseEvaluation above = at(moved, y);
      moved[j] = x[j] - kStep;
      const DenseEvaluation below = at(moved, y);
      for (Index i = 0; i <= length(y); ++i) {
        expect_slope(here.first[i][j], above.values[i], below.values[i]);
      }
      for (Index k = 0; k < length(x); ++k) {
        expect_slope(here.hessian[k][j], above.lagrangian_gradient[k],
                     below.lagrangian_gradient[k]);
      }
    }
  }

  static constexpr double kStep = 1e-6;

  static void expect_slope(double slope, double above, double below) {
    EXPECT_NEAR(slope, (above - below) / (2 * kStep),
                1e-6 * (1 + std::abs(slope) + std::abs(above)));
  }

  expression::Evaluator evaluator;
  expression::Structure structure;

 private:
  template <class Visit>
  static void for_each_entry(const Pattern& pattern, const Visit& visit) {
    for (Index j = 0; j < pattern.columns; ++j) {
      for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
        visit(pattern.indices[p], j, p);
    }
  }
};

// a^2 sin(b), for define_function.
inline double square_times_sine(Input arguments, Output gradient, Output hessian) {
  const double a = arguments[0], sine = std::sin(arguments[1]), cosine = std::cos(arguments[1]);
  if (!gradient.empty())
    std::ranges::copy(std::array{2 * a * sine, a * a * cosine}, gradient.begin());
  if (!hessian.empty()) {
    std::ranges::copy(std::array{2 * sine, 2 * a * cosine, -a * a * sine}, hessian.begin());
  }
  return a * a * sine;
}

}  // namespace keel::test
