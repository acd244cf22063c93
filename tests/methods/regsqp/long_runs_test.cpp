// Models on which a plain barrier method creeps. Each must be solved in few iterations.
#include <gtest/gtest.h>

#include <numbers>
#include <numeric>
#include <sstream>

#include "problems/small_case.hpp"
#include "support/method_checks.hpp"

namespace keel::test {
namespace {

constexpr const char* kRegSqp = "method=regsqp";

// A chain of length 4 between the heights 1 and 3, with its energy and its length as integrals that
// start at zero. Each link has a slope u, and at its end a height h, an energy e and a length l.
TestProblem chain_with_integrals(Index links) {
  enum { kSlope, kHeight, kEnergy, kLength, kWidth };
  const double step = 1.0 / links;
  TestProblem problem("chain", kWidth * (links + 1), 3 * links);
  const auto fix = [&](Index j, double value) { problem.lower[j] = problem.upper[j] = value; };
  for (Index k = 0; k <= links; ++k) {
    problem.start[kWidth * k + kSlope] = 2;
    problem.start[kWidth * k + kHeight] = 1 + 2 * k * step;
  }
  for (const Index j : {kSlope, kHeight, kEnergy, kLength}) fix(j, j == kHeight ? 1 : 0);
  const Index last = kWidth * links;
  fix(last + kHeight, 3);
  fix(last + kLength, 4);

  for (Index k = 0; k < links; ++k) {
    const Index at = kWidth * (k + 1);
    for (Index row = 0; row < 3; ++row) {
      for (const Index j : {at + kHeight + row, at + kHeight + row - kWidth, at + kSlope})
        problem.jacobian_pattern.add(3 * k + row, j);
    }
    for (const Index j : {at + kHeight, at + kHeight - kWidth}) {
      problem.jacobian_pattern.add(3 * k + 1, j);
      problem.hessian_pattern.add(std::max(j, at), std::min(j, at));
    }
    problem.hessian_pattern.add(at, at);
  }
  problem.objective = [=](const double* x) { return x[last + kEnergy]; };
  problem.gradient = [=, n = problem.n](const double*, double* g) {
    std::fill_n(g, n, 0);
    g[last + kEnergy] = 1;
  };
  struct Link {
    const double* end;
    double u, arc, height;
  };
  const auto link = [](const double* x, Index k) {
    const double* end = x + std::ptrdiff_t{kWidth} * (k + 1);
    return Link{end, end[kSlope], std::hypot(1, end[kSlope]),
                (end[kHeight] + end[kHeight - kWidth]) / 2};
  };
  problem.constraints = [=](const double* x, double* c) {
    for (Index k = 0; k < links; ++k) {
      const auto [end, u, arc, height] = link(x, k);
      *c++ = end[kHeight] - end[kHeight - kWidth] - step * u;
      *c++ = end[kEnergy] - end[kEnergy - kWidth] - step * height * arc;
      *c++ = end[kLength] - end[kLength - kWidth] - step * arc;
    }
  };
  problem.jacobian = [=](const double* x, double* values) {
    for (Index k = 0; k < links; ++k) {
      const auto [end, u, arc, height] = link(x, k);
      for (const double value : {1.0, -1.0, -step, 1.0, -1.0, -step * height * u / arc, 1.0, -1.0,
                                 -step * u / arc, -step * arc / 2, -step * arc / 2}) {
        *values++ = value;
      }
    }
  };
  problem.hessian = [=](const double* x, double, const double* y, double* values) {
    for (Index k = 0; k < links; ++k, y += 3) {
      const auto [end, u, arc, height] = link(x, k);
      values = std::fill_n(values, 2, -step * y[1] * u / arc / 2);
      *values++ = -step * (y[1] * height + y[2]) / (arc * arc * arc);
    }
  };
  return problem;
}

TEST(LongRuns, IntegralsThatStartAtZeroDoNotHoldTheStepBack) {
  for (const Index links : {100, 300, 500, 1000}) {
    const Result result = solve(chain_with_integrals(links), kRegSqp);
    EXPECT_EQ(result.status, KEEL_SOLVED) << links;
    EXPECT_NEAR(result["objective"], 5.06848, 1e-3) << links;  // the catenary
    EXPECT_LE(result["iterations"], 50) << links;
  }
}

// The cam of the COPS collection: the largest mean radius that goes from 1 to 2 along a convex
// curve, with a limit on the slope. The multipliers must grow to about points^2.
TestProblem cam(Index points) {
  const Index n = points + 3;
  const Index corners = n - 2;
  const double angle = 0.4 * std::numbers::pi / (points + 1);
  const double twice_cosine = 2 * std::cos(angle);
  TestProblem problem("cam", n, 2 * corners);
  fill(problem.start, 1.5);
  fill(problem.lower, 1);
  fill(problem.upper, 2);
  problem.upper[0] = problem.upper[1] = 1;
  problem.lower[n - 1] = 2;
  for (Index i = 0; i < corners; ++i) {
    problem.row_lower[2 * i] = -kInfinity;
    problem.row_upper[2 * i + 1] = 1.5 * angle;
    problem.row_lower[2 * i + 1] = -1.5 * angle;
    for (const Index j : {i, i + 1, i + 2}) problem.jacobian_pattern.add(2 * i, j);
    for (const Index j : {i + 1, i + 2}) problem.jacobian_pattern.add(2 * i + 1, j);
    for (const auto& [row, column] : {std::pair{1, 0}, {2, 1}, {2, 0}})
      problem.hessian_pattern.add(i + row, i + column);
  }
  const double weight = -std::numbers::pi / n;
  problem.objective = [=](const double* r) { return weight * std::accumulate(r, r + n, 0.0); };
  problem.gradient = [=](const double*, double* g) { std::fill_n(g, n, weight); };
  problem.constraints = [=](const double* r, double* c) {
    for (Index i = 0; i < corners; ++i, ++r) {
      *c++ = twice_cosine * r[0] * r[2] - r[1] * (r[0] + r[2]);
      *c++ = r[2] - r[1];
    }
  };
  problem.jacobian = [=](const double* r, double* values) {
    for (Index i = 0; i < corners; ++i, ++r) {
      for (const double value :
           {twice_cosine * r[2] - r[1], -r[0] - r[2], twice_cosine * r[0] - r[1], -1.0, 1.0}) {
        *values++ = value;
      }
    }
  };
  problem.hessian = [=](const double*, double, const double* y, double* values) {
    for (Index i = 0; i < corners; ++i, y += 2) {
      for (const double value : {-*y, -*y, twice_cosine * *y}) *values++ = value;
    }
  };
  return problem;
}

TEST(LongRuns, TheBarrierRisesWhileBoundsBlockTheSteps) {
  const Result result = solve(cam(800), kRegSqp);
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result["objective"], -4.274, 0.005);
  EXPECT_LE(result["iterations"], 100);
}

// In the curved valley of this fit, f rises only on steps that are on trial. A change of units at
// such a point would lose the way back.
TEST(LongRuns, TheUnitsDoNotChangeDuringATrial) {
  const TestProblem fit = small_case("thermistor", {2, 4e5, 2.5e4}, 0, {}, [](X x) -> Formulas {
    Jet sum = 0 * x[0];
    for (int t = 50; t <= 125; t += 5)
      sum = sum + sq(x[0] * exp(x[1] / (x[2] + t)) - 0.0056 * std::exp(6181.0 / (t + 345)));
    return {sum};
  });
  std::istringstream log(solve(fit, "method=regsqp print_level=2").log);
  double lowest = kInfinity;
  double objective = kInfinity;
  int changes = 0;
  for (std::string line; std::getline(log, line);) {
    if (line.starts_with("Running")) lowest = kInfinity;
    if (int iteration = 0; std::istringstream(line) >> iteration >> objective)
      lowest = std::min(lowest, objective);
    if (!line.ends_with("rescaling.")) continue;
    ++changes;
    EXPECT_LE(objective, 1.001 * lowest + 1e-12);
  }
  EXPECT_GT(changes, 3);
}

// Hock and Schittkowski's problem 56, whose first steps all need a shift.
TEST(LongRuns, TheShiftDoesNotInflateTheMultipliers) {
  const double a = std::asin(std::sqrt(1 / 4.2));
  const double b = std::asin(std::sqrt(5 / 7.2));
  const TestProblem problem =
      small_case("parcel", {1, 1, 1, a, a, a, b}, 4, {.objective = -3.456}, [](X x) -> Formulas {
        return {-x[0] * x[1] * x[2], x[0] - 4.2 * sq(sin(x[3])), x[1] - 4.2 * sq(sin(x[4])),
                x[2] - 4.2 * sq(sin(x[5])), x[0] + 2 * x[1] + 2 * x[2] - 7.2 * sq(sin(x[6]))};
      });
  const Result result = solve(problem, kRegSqp);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_LE(result["iterations"], 35);
}

// The first step takes each variable to many times its size at the start.
TEST(LongRuns, ALongNewtonStepIsTakenIfItHalvesTheViolation) {
  const TestProblem problem =
      small_case("reservoir", {1, 1}, 1, {.solution = {5e3, 5e3}}, [](X x) -> Formulas {
        return {sq(x[0]) + sq(x[1]), x[0] + x[1] - 1e4};
      });
  const Result result = solve(problem, kRegSqp);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_LE(result["iterations"], 2);
}

// x4 must be both x1^2 and -x3^2 / 3, so only zero is feasible, and no multiplier exists there. A
// violation of v allows x of about the eighth root of v.
TEST(LongRuns, HugeMultipliersAreFittedAccurately) {
  const TestProblem problem = small_case("pinch", {2, 2, 2, 2, 2}, 4, {}, [](X x) -> Formulas {
    return {pow(x[0] - x[1], 4) + sq(x[1] + x[2] - 2) + sq(x[3] - 1) + sq(x[4] - 1),
            sq(x[0]) + 3 * x[1], sq(x[2]) + x[3] - 2 * x[4], sq(x[1]) - x[4], sq(x[3]) + 3 * x[4]};
  });
  const Result result = solve(problem, kRegSqp);
  EXPECT_LE(result.status, KEEL_ACCEPTABLE) << result.message;
  EXPECT_LE(norm_inf(result.x), 0.1);
  EXPECT_LE(result["iterations"], 70);
  EXPECT_EQ(result["attempts"], 1);
}

}  // namespace
}  // namespace keel::test
