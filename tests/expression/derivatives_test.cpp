// Values and derivatives of each operation, and of random graphs with shared nodes and parameters.
#include <cmath>

#include "expression/dense_evaluation.hpp"
#include "expression/parameter_derivatives.hpp"
#include "expression/terms/lowering.hpp"
#include "support/random.hpp"

namespace keel::test {
namespace {

struct Known {
  int operation;
  Vector arguments;
  double value;
};

TEST(Operations, EachCodeHasItsValueAndItsDerivatives) {
  const double a = 0.3, b = 1.7;
  std::vector<Known> all;
  const auto add = [&all](int operation, const Vector& arguments, double value) {
    all.push_back({operation, arguments, value});
  };
  add(KEEL_OP_SUM, {a, b, 2}, 4);
  add(KEEL_OP_DIFFERENCE, {a, b}, -1.4);
  add(KEEL_OP_PRODUCT, {a, b, 2}, 1.02);
  add(KEEL_OP_QUOTIENT, {a, b}, a / b);
  add(KEEL_OP_POWER, {a, b}, std::pow(a, b));
  add(KEEL_OP_NEGATIVE, {a}, -a);
  add(KEEL_OP_SQUARE, {a}, 0.09);
  add(KEEL_OP_SQRT, {a}, std::sqrt(a));
  add(KEEL_OP_EXP, {a}, std::exp(a));
  add(KEEL_OP_EXPM1, {a}, std::exp(a) - 1);
  add(KEEL_OP_LOG, {a}, std::log(a));
  add(KEEL_OP_LOG1P, {a}, std::log(1.3));
  add(KEEL_OP_LOG10, {a}, std::log10(a));
  add(KEEL_OP_SIN, {a}, std::sin(a));
  add(KEEL_OP_COS, {a}, std::cos(a));
  add(KEEL_OP_TAN, {a}, std::tan(a));
  add(KEEL_OP_ASIN, {a}, std::asin(a));
  add(KEEL_OP_ACOS, {a}, std::acos(a));
  add(KEEL_OP_ATAN, {a}, std::atan(a));
  add(KEEL_OP_ATAN2, {a, -b}, std::atan2(a, -b));
  add(KEEL_OP_SINH, {a}, std::sinh(a));
  add(KEEL_OP_COSH, {a}, std::cosh(a));
  add(KEEL_OP_TANH, {a}, std::tanh(a));
  add(KEEL_OP_ASINH, {a}, std::asinh(a));
  add(KEEL_OP_ACOSH, {b}, std::acosh(b));
  add(KEEL_OP_ATANH, {a}, std::atanh(a));
  add(KEEL_OP_ERF, {a}, std::erf(a));
  add(KEEL_OP_LOGISTIC, {-a}, 1 / (1 + std::exp(a)));
  add(KEEL_OP_SIGNED_POWER, {-a, b}, -std::pow(a, b));
  add(KEEL_OP_ABS, {-a}, a);
  add(KEEL_OP_MIN, {b, a, 2}, a);
  add(KEEL_OP_MAX, {b, a, 2}, 2);
  add(KEEL_OP_REMAINDER, {-b, a}, -0.2);
  add(KEEL_OP_FLOOR, {-a}, -1);
  add(KEEL_OP_CEIL, {b}, 2);
  add(KEEL_OP_ROUND, {1.678, 2.5}, 1.68);
  add(KEEL_OP_TRUNCATE, {1.678, 2.5}, 1.67);
  add(KEEL_OP_SIGNIFICANT, {1.678, 2.5}, 1.7);
  add(KEEL_OP_IF, {1, a, b}, a);
  add(KEEL_OP_LESS, {a, b}, 1);
  add(KEEL_OP_LESS_EQUAL, {b, a}, 0);
  add(KEEL_OP_EQUAL, {a, b}, 0);
  add(KEEL_OP_NOT_EQUAL, {a, b}, 1);
  add(KEEL_OP_GREATER_EQUAL, {b, a}, 1);
  add(KEEL_OP_GREATER, {a, b}, 0);
  add(KEEL_OP_AND, {a, b, a}, 1);
  add(KEEL_OP_OR, {a, b}, 1);
  add(KEEL_OP_NOT, {a}, 0);
  ASSERT_EQ(all.size(), KEEL_OP_NOT);

  for (const auto& [operation, x, value] : all) {
    SCOPED_TRACE(operation);
    v1::Solver solver(length(x), 0);
    const Expression result = Expression::apply(operation, solver.variables());
    solver.set_objective_expression(1 * result);
    DenseEvaluator dense(solver);
    EXPECT_NEAR(dense.at(x, {}).values[0], value, 1e-15);
    EXPECT_NEAR(solver.evaluate(result, x), value, 1e-15);
    EXPECT_NEAR(solver.evaluate(Expression::apply(operation, Expressions(x.begin(), x.end()))),
                value, 1e-15);
    dense.expect_right_derivatives(x, {});
  }
}

// Each new node takes its operands from all earlier ones, and stays of moderate size.
struct RandomGraph {
  static constexpr Index kN = 5, kM = 3, kParameters = 3;

  explicit RandomGraph(int seed) : random(seed), solver(kN, kM), nodes(solver.variables()) {
    for (const double value : p) nodes.push_back(parameters.emplace_back(solver.parameter(value)));
    const DefinedFunction function = solver.define_function("f", 2, 2, square_times_sine);
    for (int k = 0; k < 10 + seed % 50; ++k) nodes.push_back(make(function));
    solver.set_objective_expression(rows.emplace_back(nodes.back()));
    for (Index i = 0; i < kM; ++i) rows.insert(rows.begin(), pick());
    solver.set_constraint_expressions({rows.begin(), rows.end() - 1});
  }

  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>((random.uniform() + 1) / 2 * static_cast<double>(count));
  }
  Expression pick() { return nodes[std::max(below(nodes.size()), below(nodes.size()))]; }

  Expression make(const DefinedFunction& function) {
    const Expression a = pick(), b = pick();
    Expressions many(below(25));
    for (Expression& term : many) term = pick();
    // clang-format off
    switch (below(12)) {
      case 0: return (a + b) / 2;
      case 1: return tanh(a - b);
      case 2: return sin(a * b);
      case 3: return a / (2 + cos(b));
      case 4: return pow(1.5 + sin(a), tanh(b));
      case 5: return -a * random.uniform();
      case 6: return solver.linear_sum(random.vector(length(many)), many) / 3;
      case 7: return cos(sum(many) / 5);
      case 8: return function(tanh(a), b);
      case 9: return function(a, a) / (1 + a * a);
      case 10: return where(nodes[below(kN + kParameters)] < 0, a, b);
      default: return parameters[0] * a + parameters[1] * parameters[2];
    }
    // clang-format on
  }

  Random random;
  v1::Solver solver;
  Expressions nodes, parameters, rows;
  Vector x = random.vector(kN), y = random.vector(kM), p = random.vector(kParameters);
};

TEST(RandomGraphs, HaveTheRightValuesAndDerivativesAsTheirParametersChange) {
  int with_intermediates = 0;
  for (int seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomGraph graph(seed);
    with_intermediates += to_terms(formulas(graph.solver)).intermediates.size() > 0 ? 1 : 0;
    DenseEvaluator dense(graph.solver);
    for (int round = 0; round < 2; ++round) {
      const Vector values = dense.at(graph.x, graph.y).values;
      const Vector expected = graph.solver.evaluate(graph.rows, graph.x);
      for (Index i = 0; i <= RandomGraph::kM; ++i) EXPECT_NEAR(values[i], expected[i], 1e-12);
      dense.expect_right_derivatives(graph.x, graph.y);
      dense.at(graph.x, graph.y);
      for (const Expression& p : graph.parameters)
        graph.solver.set_parameter(p, graph.random.uniform());
      dense.evaluator.refresh();
    }
  }
  EXPECT_GT(with_intermediates, 50);
}

TEST(RandomGraphs, HaveTheRightDerivativesByTheirParameters) {
  for (int seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomGraph graph(seed);
    const std::vector<Index> nodes = {RandomGraph::kN, RandomGraph::kN + 1, RandomGraph::kN + 2};
    const Vector dp = graph.random.vector(3), u = graph.random.vector(RandomGraph::kN),
                 v = graph.random.vector(RandomGraph::kM);
    expression::ParameterDerivatives derivatives(formulas(graph.solver), graph.x.data(),
                                                 graph.y.data());
    Vector gradient_change(u.size()), row_change(v.size()), transposed(3);
    derivatives.product(nodes, dp, gradient_change, row_change);
    derivatives.transposed_product(u, v, nodes, transposed);
    EXPECT_NEAR(dot(transposed, dp), dot(gradient_change, u) + dot(row_change, v), 1e-11);

    const auto at_step = [&](double step) {
      for (int k = 0; k < 3; ++k)
        graph.solver.set_parameter(graph.parameters[k], graph.p[k] + step * dp[k]);
      return DenseEvaluator(graph.solver).at(graph.x, graph.y);
    };
    const DenseEvaluation above = at_step(DenseEvaluator::kStep),
                          below = at_step(-DenseEvaluator::kStep);
    for (Index j = 0; j < length(u); ++j) {
      DenseEvaluator::expect_slope(gradient_change[j], above.lagrangian_gradient[j],
                                   below.lagrangian_gradient[j]);
    }
    for (Index i = 0; i < length(v); ++i) {
      DenseEvaluator::expect_slope(row_change[i], above.values[i], below.values[i]);
    }
  }
}

TEST(Structure, ParametersCountAsConstantsAndZeroCoefficientsAreLeftOut) {
  v1::Solver solver(3, 4);
  const Expressions x = solver.variables();
  const Expression p = solver.parameter(0);
  solver.set_objective_expression(p * x[0] * x[1] + sin(p) * x[2]);
  solver.set_constraint_expressions(
      {exp(p) * x[0] + x[1] / (1 + p), pow(x[2], p + 2), solver.linear_sum(Vector{0, 2, 0}, x), p});
  const expression::Structure structure = DenseEvaluator(solver).structure;
  EXPECT_EQ(structure.linear_constraints, (std::vector<Index>{0, 2, 3}));
  EXPECT_EQ(structure.jacobian.starts, (std::vector<Index>{0, 1, 3, 4}));
  EXPECT_EQ(structure.hessian.value_or(Pattern()).indices, (std::vector<Index>{0, 2}));
}

// Written out as a tree, this graph would have 2^100000 nodes.
TEST(Structure, ADeepGraphOfSharedNodesCostsItsSize) {
  v1::Solver solver(1, 0);
  Expression e = solver.variable(0);
  double value = 1, slope = 1;
  for (int k = 0; k < 100'000; ++k) {
    e = (e + sin(e)) / 2;
    slope *= (1 + std::cos(value)) / 2;
    value = (value + std::sin(value)) / 2;
  }
  solver.set_objective_expression(e);
  const DenseEvaluation found = DenseEvaluator(solver).at({1}, {});
  EXPECT_NEAR(found.values[0] / value, 1, 1e-9);
  EXPECT_NEAR(found.first[0][0] / slope, 1, 1e-9);
  EXPECT_NEAR(solver.evaluate(e, Vector{1}) / value, 1, 1e-12);
}

}  // namespace
}  // namespace keel::test
