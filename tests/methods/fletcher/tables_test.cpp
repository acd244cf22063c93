// Tables 4 and 5 of the paper, with its fixed parameters. Each test prints its table.
#include <gtest/gtest.h>

#include <cstdio>
#include <sstream>

#include "linalg/augmented/direct.hpp"
#include "linalg/noise.hpp"
#include "methods/fletcher/dense_penalty.hpp"
#include "methods/fletcher/paper_problems.hpp"
#include "problems/harness.hpp"
#include "problems/problems.hpp"

extern "C" void dsyev_(const char*, const char*, const int*, double*, const int*, double*, double*,
                       const int*, int*, std::size_t, std::size_t);

namespace keel::test {
namespace {

const std::string kAsPublished =
    "method=fletcher fletcher_updates=paper scaling=none max_iter=100 ";

// Projects on the range of the first `rows` rows of J.
class Projector {
 public:
  Projector(const TestProblem& problem, const Vector& x, Index rows) : multipliers_(rows) {
    const Triplets& all = problem.jacobian_pattern;
    Vector entries(all.size());
    problem.jacobian(x.data(), entries.data());
    Triplets kept;
    for (Index k = 0; k < all.size(); ++k) {
      kept.add(std::min<std::int64_t>(all.rows[k], rows - 1), all.columns[k]);
    }
    given_ = user_pattern(rows, problem.n, kept.rows, kept.columns, false);
    values_.resize(given_.pattern.nonzeros());
    for (Index k = 0; k < all.size(); ++k) {
      if (all.rows[k] < rows) values_[given_.slots[k]] += entries[k];
    }
    system_ = make_ldl_system(given_.pattern, factorizations_);
    system_->prepare(values_, 0);
  }

  Vector operator()(const Vector& v) {
    Vector projected(v.size());
    system_->project(v, projected, multipliers_);
    return projected;
  }

 private:
  UserPattern given_;
  Vector values_;
  Vector multipliers_;
  std::int64_t factorizations_ = 0;
  std::unique_ptr<AugmentedSystem> system_;
};

// (8) and (26): half the largest eigenvalue of P H P, where P projects on the range of J', less
// that of the explicit rows.
double threshold(const TestProblem& problem, const Result& solution, bool explicit_rows) {
  const int n = problem.n;
  Projector all(problem, solution.x, problem.m);
  Projector linear(problem, solution.x, length(problem.linear_rows));
  const auto project = [&](const Vector& v) {
    Vector p = all(v);
    if (explicit_rows) axpy(-1, linear(v), p);
    return p;
  };
  const Triplets& pattern = problem.hessian_pattern;
  Vector hessian(pattern.size());
  problem.hessian(solution.x.data(), 1, solution.y.data(), hessian.data());

  Vector matrix;
  for (Index column = 0; column < n; ++column) {
    Vector v(n);
    v[column] = 1;
    v = project(v);
    Vector product(n);
    for (Index k = 0; k < pattern.size(); ++k) {
      const auto [i, j] = std::pair(pattern.rows[k], pattern.columns[k]);
      product[i] += hessian[k] * v[j];
      if (i != j) product[j] += hessian[k] * v[i];
    }
    product = project(product);
    matrix.insert(matrix.end(), product.begin(), product.end());
  }
  const int room = 40 * n;
  Vector eigenvalues(n);
  Vector work(room);
  int info = 0;
  dsyev_("N", "L", &n, matrix.data(), &n, eigenvalues.data(), work.data(), &room, &info, 1, 1);
  return info == 0 ? eigenvalues.back() / 2 : kNaN;
}

// `rows` says how the linear ones are treated.
Result run(const TestProblem& problem, double sigma, const char* rows) {
  Result result = solve(problem, text(kAsPublished, "fletcher_hessian=b1 fletcher_sigma=", sigma,
                                      " fletcher_linear_constraints=", rows));
  std::printf("%s, n = %d, sigma = %g, %s: %s after %g iterations\n", problem.name.c_str(),
              problem.n, sigma, rows, keel_status_name(result.status), result["iterations"]);
  return result;
}

TEST(FletcherTable4, ExplicitRowsLowerTheThresholdOfChain) {
  struct Row {
    Index steps;
    double threshold;  // with penalized rows
    double sigma;      // just above it
  };
  for (const Row row : {Row{100, 0.0047, 0.005}, {200, 0.0024, 0.003}, {400, 0.0012, 0.002}}) {
    const TestProblem problem = chain(row.steps);
    EXPECT_NE(run(problem, 1e-3, "penalized").status, KEEL_SOLVED);
    const std::array results = {run(problem, 1e-3, "explicit"),
                                run(problem, row.sigma, "penalized"),
                                run(problem, row.sigma, "explicit")};
    for (const Result& result : results) {
      EXPECT_EQ(fault(problem, result), "");
      EXPECT_NEAR(result["objective"], 5.069, 1e-3);
      EXPECT_LE(result["iterations"], 20);
    }

    const double penalized = threshold(problem, results[0], false);
    const double kept = threshold(problem, results[0], true);
    std::printf("thresholds: %.5f penalized, %.5f explicit\n", penalized, kept);
    EXPECT_NEAR(penalized, row.threshold, 5e-5);
    EXPECT_NEAR(kept, 0, 5e-5);
  }
}

TEST(FletcherTable4, ChannelConvergesQuicklyWithExplicitRows) {
  for (const Index steps : {100, 200}) {
    const TestProblem problem = channel(steps);
    for (const double sigma : {1e-3, 1.0}) {
      const Result result = run(problem, sigma, "explicit");
      EXPECT_EQ(fault(problem, result), "");
      EXPECT_LE(result["iterations"], 10);
    }
  }
}

TEST(FletcherTable4, ChannelMakesNoHeadwayWithPenalizedRows) {
  const Result result = run(channel(100), 1, "penalized max_iter=10");
  EXPECT_EQ(result.status, KEEL_ITERATION_LIMIT);
  EXPECT_GT(result["violation"], 1);
}

// The values of the table's column `delta`, from iteration 1 on.
Vector deltas_in(const std::string& log) {
  Vector deltas;
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line);
    std::array<double, 6> row{};
    for (double& cell : row) cells >> cell;
    if (cells) deltas.push_back(row.back());
  }
  return deltas;
}

// Returns the iterations from the first fall of delta to the end.
std::ptrdiff_t solve_regularized(const TestProblem& problem, const char* options,
                                 double first_delta) {
  const Result result =
      solve(problem, text(kAsPublished, options,
                          " print_level=2 fletcher_factorization=qr fletcher_delta=", first_delta));
  EXPECT_EQ(fault(problem, result, 1e-5), "");
  const Vector deltas = deltas_in(result.log);
  EXPECT_EQ(deltas.size(), result["iterations"]);
  EXPECT_EQ(deltas.at(0), first_delta);

  const auto first_fall = std::ranges::find_if(deltas, [&](double d) { return d < first_delta; });
  for (auto delta = deltas.begin() + 1; delta != deltas.end(); ++delta) {
    const double before = delta[-1];
    EXPECT_LE(*delta, before);
    EXPECT_GE(*delta, std::max(0.85 * before * before, 1e-7));  // (31), to the table's two digits
    if (*delta == before) continue;
    std::printf("%s: delta = %g in iteration %td\n", problem.name.c_str(), *delta,
                delta - deltas.begin() + 1);
  }
  std::printf("%s: %g iterations, objective %g, violation %.1g, stationarity %.1g\n",
              problem.name.c_str(), result["iterations"], result["objective"], result["violation"],
              result["stationarity"]);
  return deltas.end() - first_fall;
}

TEST(FletcherTable5, Hs61ConvergesQuadraticallyOnceDeltaFalls) {
  const std::ptrdiff_t last_iterations = solve_regularized(hs(61), "fletcher_sigma=1e2", 1e-1);
  EXPECT_GE(last_iterations, 1);
  EXPECT_LE(last_iterations, 3);
}

// From all ones, only rounding errors would break the graph's symmetry, so the start is moved by
// 1%.
TEST(FletcherTable5, StableSetReachesTheLargestSet) {
  TestProblem problem = stable_set();
  for (Index j = 0; j < problem.n; ++j) problem.start[j] += 0.01 * noise(j, 1);
  problem.best_objective = -16;
  EXPECT_GE(solve_regularized(problem, "fletcher_sigma=1e3 tol=1e-6", 1e-2), 1);
}

}  // namespace
}  // namespace keel::test
