#include "subproblem/qp/qp.hpp"

#include <gtest/gtest.h>

#include <random>

#include "support/allocations.hpp"

namespace keel {
namespace {

// A Qp with its storage and its solver, built from triplets.
class Instance {
 public:
  Instance(Index n, Index m)
      : g(n),
        lower(n, -kInfinity),
        upper(n, kInfinity),
        c(m),
        row_lower(m),
        row_upper(m),
        estimate(m),
        solution(n, m) {
    for (Index j = 0; j < n; ++j) hessian.add(j, j, 0);
  }

  struct Matrix {
    void add(Index i, Index j, double value) {
      rows.push_back(i);
      columns.push_back(j);
      entries.push_back(value);
    }

    void compress(Index m, Index n) {
      std::vector<Index> slots;
      pattern = Pattern::from_triplets(m, n, rows, columns, slots);
      values.assign(pattern.nonzeros(), 0);
      for (Index k = 0; k < length(slots); ++k) values[slots[k]] += entries[k];
    }

    std::vector<Index> rows, columns;
    Vector entries, values;
    Pattern pattern;
  };

  QpStatus solve() {
    if (!solver_) {
      hessian.compress(length(g), length(g));
      jacobian.compress(length(c), length(g));
      kkt_ = std::make_unique<KktSolver>(hessian.pattern, jacobian.pattern, factorizations);
      solver_ = std::make_unique<QpSolver>(hessian.pattern, jacobian.pattern, *kkt_, context);
    }
    factorizations = 0;
    return solver_->solve({matrix(0), jacobian.values, g, c, lower, upper, row_lower, row_upper,
                           estimate, delta, y_lower, y_upper},
                          solution);
  }

  // The largest relative error in the optimality conditions, from their definition: with
  // s = c + J d - delta (y - estimate), each unknown is its own projection.
  double error() const {
    const Vector& d = solution.step;
    const Vector& y = solution.y;
    Vector hd(g.size());
    Vector pull(g.size());
    Vector jd(c.size());
    multiply(hessian.pattern, matrix(solution.shift), d, hd);
    multiply_transposed(jacobian.pattern, jacobian.values, y, pull);
    multiply(jacobian.pattern, jacobian.values, d, jd);
    const double dual = 1 + norm_inf(g) + norm_inf(hd) + norm_inf(y);
    const double primal = 1 + norm_inf(d);
    double worst = 0;
    for (Index j = 0; j < length(g); ++j) {
      const double z = solution.z[j];
      worst = std::max({worst, std::abs(g[j] + hd[j] + pull[j] + z) / dual,
                        std::abs(d[j] - project(d[j] + z * primal / dual, lower[j], upper[j]))});
      if (!(d[j] >= lower[j] && d[j] <= upper[j])) return kInfinity;
    }
    for (Index i = 0; i < length(c); ++i) {
      const double s = c[i] + jd[i] - delta * (y[i] - estimate[i]);
      const double w = s / primal + y[i] / dual;
      double fixed_point = w - project(w, row_lower[i] / primal, row_upper[i] / primal);
      if (!y_lower.empty())
        fixed_point = project(fixed_point, y_lower[i] / dual, y_upper[i] / dual);
      worst = std::max(worst, std::abs(y[i] / dual - fixed_point));
    }
    return worst;
  }

  Matrix hessian, jacobian;
  Vector columns, signs;
  Vector g, lower, upper, c, row_lower, row_upper, estimate, y_lower, y_upper;
  double delta = 1e-10;
  QpSolution solution;
  std::int64_t factorizations = 0;
  Context context;

 private:
  Symmetric matrix(double shift) const { return {hessian.values, shift, {columns, signs}}; }

  std::unique_ptr<KktSolver> kkt_;
  std::unique_ptr<QpSolver> solver_;
};

enum class Curvature { kConvex, kLinear, kIndefinite, kLowRank };
enum class Rows { kFeasible, kDegenerate, kInfeasible, kElastic };

class Generator {
 public:
  explicit Generator(unsigned seed) : engine_(seed) {}

  std::unique_ptr<Instance> make(Curvature curvature, Rows rows) {
    const Index n = 1 + below(30);
    auto qp = std::make_unique<Instance>(n, below(30));
    qp->delta = std::pow(10.0, -2 * below(8));
    Vector feasible(n);
    add_variables(*qp, rows == Rows::kDegenerate, curvature == Curvature::kLinear, feasible);
    add_curvature(*qp, curvature);
    add_rows(*qp, rows, feasible);
    for (Activity& guess : qp->solution.variables) guess = static_cast<Activity>(below(5));
    for (Activity& guess : qp->solution.rows) guess = static_cast<Activity>(below(5));
    return qp;
  }

 private:
  Index below(Index count) { return static_cast<Index>(engine_() % count); }
  double real() { return (below(2000001) - 1000000) * 1e-6; }

  void add_variables(Instance& qp, bool degenerate, bool boxed, Vector& feasible) {
    for (Index j = 0; j < length(qp.g); ++j) {
      qp.g[j] = degenerate ? below(3) - 1 : 5 * real();
      if (boxed || below(3) > 0) qp.lower[j] = -std::abs(real()) * below(3);
      if (boxed || below(3) > 0) qp.upper[j] = std::abs(real()) * below(4);
      feasible[j] = project(real(), qp.lower[j], qp.upper[j]);
    }
  }

  void add_curvature(Instance& qp, Curvature curvature) {
    const Index n = length(qp.g);
    for (Index j = 0; j < n && curvature != Curvature::kLinear; ++j) {
      qp.hessian.add(j, j, curvature == Curvature::kIndefinite ? 2 * real() : 0.01);
      const Index i = below(n);
      if (i >= j || curvature == Curvature::kLowRank) continue;
      const double a = real();
      const double b = real();
      qp.hessian.add(i, i, a * a);
      qp.hessian.add(j, j, b * b);
      qp.hessian.add(i, j, a * b);
    }
    if (curvature != Curvature::kLowRank) return;
    qp.signs = {1, 1, -1};
    for (Index k = 0; k < 2 * n; ++k) qp.columns.push_back(real());
    for (Index j = 0; j < n; ++j) qp.columns.push_back(0.9 * qp.columns[j]);
  }

  // Degenerate rows have small integer entries, all pass through one point, and often repeat.
  void add_rows(Instance& qp, Rows rows, const Vector& feasible) {
    const bool degenerate = rows == Rows::kDegenerate;
    std::array<std::pair<Index, double>, 3> entries;
    for (Index i = 0; i < length(qp.c); ++i) {
      if (i == 0 || !degenerate || below(3) > 0) {
        for (auto& entry : entries) {
          entry = {below(length(qp.g)), degenerate ? below(3) - 1 : real()};
        }
      }
      qp.c[i] = real();
      double t = qp.c[i] + (rows == Rows::kInfeasible || rows == Rows::kElastic ? real() : 0);
      for (const auto& [j, value] : entries) {
        qp.jacobian.add(i, j, value);
        t += value * feasible[j];
      }
      const auto margin = [&] { return below(3) == 0 ? kInfinity : degenerate ? 0 : 1 + real(); };
      const bool equation = below(4) == 0;
      qp.row_lower[i] = equation ? t : t - margin();
      qp.row_upper[i] = equation ? t : t + margin();
      qp.estimate[i] = real();
      if (rows != Rows::kElastic) continue;
      const double penalty = std::pow(10.0, below(5) - 1);
      const double centre = equation ? real() : 0;
      qp.y_lower.push_back(centre - penalty * std::min(1, below(8)));
      qp.y_upper.push_back(centre + penalty * std::min(1, below(8)));
    }
  }

  std::mt19937 engine_;
};

class RandomQp : public testing::TestWithParam<std::tuple<Curvature, Rows>> {};

TEST_P(RandomQp, MeetsTheOptimalityConditionsFromAnyGuess) {
  const auto [curvature, rows] = GetParam();
  for (unsigned seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    const auto qp = Generator(seed).make(curvature, rows);
    const QpStatus status = qp->solve();
    if (status == QpStatus::kInexact && rows == Rows::kInfeasible && qp->delta < 1e-9) continue;
    ASSERT_EQ(status, QpStatus::kSolved);
    EXPECT_LE(qp->error(), 1e-8);
    if (curvature == Curvature::kConvex || curvature == Curvature::kLowRank) {
      EXPECT_EQ(qp->solution.shift, 0);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(AllKinds, RandomQp,
                         testing::Combine(testing::Values(Curvature::kConvex, Curvature::kLinear,
                                                          Curvature::kIndefinite,
                                                          Curvature::kLowRank),
                                          testing::Values(Rows::kFeasible, Rows::kDegenerate,
                                                          Rows::kInfeasible, Rows::kElastic)));

TEST(Qp, TheRightGuessCostsOneFactorization) {
  for (unsigned seed = 0; seed < 50; ++seed) {
    const auto qp = Generator(seed).make(Curvature::kConvex, Rows::kElastic);
    qp->delta = 1e-4;
    ASSERT_EQ(qp->solve(), QpStatus::kSolved);
    ASSERT_EQ(qp->solve(), QpStatus::kSolved);
    EXPECT_EQ(qp->factorizations, 1) << seed;
  }
}

// Minimize d0 - d0^2 + d1^2 / 2 - d1 with 0 <= d0 <= 0.1: H is convex only once d0 is held.
void make_concave_across_bound(Instance& qp) {
  qp.hessian.add(0, 0, -2);
  qp.hessian.add(1, 1, 1);
  qp.g = {1, -1};
  qp.lower[0] = 0;
  qp.upper[0] = 0.1;
}

TEST(Qp, CurvatureAcrossAnActiveBoundNeedsNoShift) {
  for (const Activity guess : {Activity::kAtLower, Activity::kFree}) {
    Instance qp(2, 0);
    make_concave_across_bound(qp);
    qp.solution.variables[0] = guess;
    ASSERT_EQ(qp.solve(), QpStatus::kSolved);
    EXPECT_EQ(qp.solution.shift, 0);
    EXPECT_EQ(qp.solution.step[0], 0);
    EXPECT_NEAR(qp.solution.step[1], 1, 1e-14);
    EXPECT_NEAR(qp.solution.z[0], -1, 1e-14);
  }
}

// The far bound is a local minimizer, but the way there starts uphill.
TEST(Qp, ALocalSolutionThatIsNoDescentIsRefused) {
  Instance qp(2, 0);
  make_concave_across_bound(qp);
  qp.upper[0] = 10;
  qp.solution.variables[0] = Activity::kAtUpper;
  ASSERT_EQ(qp.solve(), QpStatus::kSolved);
  EXPECT_LT(dot(qp.g, qp.solution.step), 0);
  EXPECT_EQ(qp.solution.step[0], 0);
}

TEST(Qp, AnUnboundedProblemIsShifted) {
  Instance qp(1, 0);
  qp.g = {1};
  ASSERT_EQ(qp.solve(), QpStatus::kSolved);
  EXPECT_GT(qp.solution.shift, 0);
  EXPECT_DOUBLE_EQ(qp.solution.step[0], -1 / qp.solution.shift);
}

// Minimize d^2 / 2 + 2 |d - 3|, whose solution d = 2 does not meet the row.
TEST(Qp, BoundedMultipliersGiveTheL1Penalty) {
  Instance qp(1, 1);
  qp.hessian.add(0, 0, 1);
  qp.jacobian.add(0, 0, 1);
  qp.c = {-3};
  qp.y_lower = {-2};
  qp.y_upper = {2};
  ASSERT_EQ(qp.solve(), QpStatus::kSolved);
  EXPECT_DOUBLE_EQ(qp.solution.step[0], 2);
  EXPECT_EQ(qp.solution.y[0], -2);
  EXPECT_EQ(qp.solution.rows[0], Activity::kBelow);
}

TEST(Qp, UndefinedDataFails) {
  Instance qp(2, 0);
  make_concave_across_bound(qp);
  qp.hessian.add(1, 1, kNaN);
  EXPECT_EQ(qp.solve(), QpStatus::kFailed);
}

// A loaded string above a floor, where the active-set iteration alone frees two points a step.
TEST(Qp, ALargeObstacleProblemTakesFewFactorizationsAndNoMemory) {
  constexpr Index kPoints = 20000;
  Instance qp(kPoints, 0);
  for (Index j = 0; j < kPoints; ++j) {
    qp.hessian.add(j, j, 2.0 * kPoints);
    if (j > 0) qp.hessian.add(j - 1, j, -1.0 * kPoints);
    qp.g[j] = 32.0 / kPoints;
    qp.lower[j] = -1;
  }
  ASSERT_EQ(qp.solve(), QpStatus::kSolved);
  EXPECT_LE(qp.error(), 1e-10);
  EXPECT_LE(qp.factorizations, 60);

  // The string leaves the floor a quarter of its length from each end.
  EXPECT_NEAR(std::ranges::count(qp.solution.step, -1.0), 0.5 * kPoints, 2);

  std::ranges::fill(qp.solution.variables, Activity::kFree);
  const test::AllocationWatch watch;
  const QpStatus status = qp.solve();
  EXPECT_EQ(watch.count(), 0);
  EXPECT_EQ(status, QpStatus::kSolved);
}

}  // namespace
}  // namespace keel
