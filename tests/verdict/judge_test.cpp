// The verdict on given points. With max_iter=0, a warm solve only judges its start.
#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/problems.hpp"
#include "problems/small_case.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

Result judge(const TestProblem& problem, const Vector& x, const Vector& y,
             const std::string& options = "", Form form = Form::kMatrices) {
  Harness harness(problem, "warm_start=yes max_iter=0 " + options, form);
  harness.set_start(x, y);
  return harness.solve();
}

// One variable in [0, 10] and one row x <= 4, with this slope of f.
TestProblem line(double slope) {
  TestProblem problem =
      small_case("line", {0}, 1, {.lower = {0}, .upper = {10}}, [=](X x) -> Formulas {
        return {slope * x[0], x[0]};
      });
  problem.row_lower = {-kInfinity};
  problem.row_upper = {4};
  return problem;
}

TEST(Residuals, ViolationIsRelativeToALargeBound) {
  EXPECT_DOUBLE_EQ(judge(line(0), {6}, {0})["violation"], 0.5);
}

TEST(Residuals, AMultiplierCountsByItsDistanceFromTheBoundOfItsSign) {
  EXPECT_DOUBLE_EQ(judge(line(-0.5), {3}, {0.5})["stationarity"], 0.5 / 3);
  EXPECT_EQ(judge(line(-0.5), {4}, {0.5})["stationarity"], 0);
  EXPECT_EQ(judge(line(0.5), {4}, {-0.5})["stationarity"], 0.5);
}

TEST(Residuals, AreInTheUsersUnitsWhateverTheScaling) {
  const Result scaled = judge(line(250), {4.5}, {1});
  const Result plain = judge(line(250), {4.5}, {1}, "scaling=none");
  for (const char* name : {"objective", "violation", "stationarity"})
    EXPECT_EQ(scaled[name], plain[name]) << name;
}

TEST(Residuals, HugeMultipliersCannotPassAnyPoint) {
  const TestProblem twice = small_case("twice", {0, 0}, 2, {}, [](X x) -> Formulas {
    return {x[0] - x[1], x[0] + x[1], x[0] + x[1]};
  });
  const Result result = judge(twice, {0, 0}, {1e20, -1e20});
  EXPECT_EQ(result["stationarity"], 1e-3);
  EXPECT_EQ(result.status, KEEL_ITERATION_LIMIT);
}

// The nearest point to (2, 2) on x0 + x1 = 2 is (1, 1), with y = 2.
TestProblem projection(double objective, double row, double unit, double origin) {
  return small_problem("projection", {0, 0}, 1, [=](X x) -> Formulas {
    const Jet a = (x[0] - origin) / unit;
    const Jet b = (x[1] - origin) / unit;
    return {objective * (sq(a - 2) + sq(b - 2)), row * (a + b - 2)};
  });
}

TEST(Verdict, RejectsAWrongPointInAnyUnitsAndFromAnyOrigin) {
  for (const Form form : {Form::kMatrices, Form::kNoHessian, Form::kProducts}) {
    for (const double factor : {0x1p-50, 1.0}) {
      for (const double unit : {0x1p-20, 1.0, 0x1p20}) {
        for (const double origin : {0.0, 0x1p15 * unit, 0x1p30 * unit}) {
          SCOPED_TRACE(testing::Message()
                       << factor << " f, unit " << unit << ", origin " << origin);
          const TestProblem problem = projection(factor, factor, unit, origin);
          const auto status = [&](double a, double b) {
            return judge(problem, {origin + a * unit, origin + b * unit}, {2}, "", form).status;
          };
          EXPECT_EQ(status(1, 1), KEEL_SOLVED);
          EXPECT_EQ(status(1.01, 0.99), KEEL_ITERATION_LIMIT);
          EXPECT_EQ(status(1.01, 1.01), KEEL_ITERATION_LIMIT);
        }
      }
    }
  }
}

TEST(Verdict, IsTheSameAtAStartAsAtTheEndOfAPath) {
  for (const TestProblem& problem : {hs(26), hs(71), hs(3), hs(46), hs(100)}) {
    Harness harness(problem);
    std::vector<std::pair<Vector, Vector>> path;
    auto remember = [](const keel_solver* solver, void* user) {
      auto& [x, y] = static_cast<decltype(path)*>(user)->emplace_back(Vector(10), Vector(10));
      return keel_get_solution(solver, x.data(), y.data(), nullptr);
    };
    ASSERT_EQ(keel_set_iteration_callback(harness.handle(), remember, &path), KEEL_OK);
    ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
    for (auto& [x, y] : path) {
      x.resize(problem.n);
      y.resize(std::max(problem.m, 1));
      EXPECT_EQ(judge(problem, x, y).status == KEEL_SOLVED, &x == &path.back().first)
          << problem.name;
    }
  }
}

TEST(Verdict, ALooseToleranceStopsEarly) {
  for (const int number : {26, 71, 100}) {
    const Result loose = solve(hs(number), "tol=1e-3");
    EXPECT_EQ(loose.status, KEEL_SOLVED);
    EXPECT_LT(loose["iterations"], solve(hs(number))["iterations"]) << number;
  }
}

TEST(Verdict, TheMessageNamesTheInequalityWithBothNumbers) {
  EXPECT_TRUE(contains(solve(hs(71)).message, {"the decrease that remains is ", "its limit of "}));
  const Result rounded = solve(small_case("steep", {1}, 0, {}, [](X x) -> Formulas {
    return {1e12 * (x[0] * x[0] * x[0] / 3 - 2 * x[0])};
  }));
  EXPECT_TRUE(contains(rounded.message, {"stationarity is ", "above its limit of 1e-08"}));
}

}  // namespace
}  // namespace keel::test
