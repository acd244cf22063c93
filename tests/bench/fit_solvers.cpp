#include "bench/fit_solvers.hpp"

#include <ceres/problem.h>
#include <ceres/solver.h>

#include <sstream>

#include "bench/ipopt.hpp"
#include "bench/measure.hpp"
#include "linalg/rows/normal_matrix.hpp"
#include "model/residuals.hpp"

namespace keel::bench {
namespace {

// The constraints alone.
test::TestProblem distance_problem(const FitCase& fit) {
  test::TestProblem p(fit.name, length(fit.start), length(fit.distances));
  p.start = fit.start;
  for (Index i = 0; i < p.m; ++i) {
    const auto& [a, b, size, square, at_most] = fit.distances[i];
    p.row_lower[i] = at_most ? -kInfinity : square;
    p.row_upper[i] = square;
    for (Index k = 0; k < size; ++k) {
      for (const Index j : {a + k, b + k}) {
        p.jacobian_pattern.add(i, j);
        p.hessian_pattern.add(j, j);
      }
      p.hessian_pattern.add(b + k, a + k);
    }
  }
  p.constraints = [&fit](const double* x, double* c) {
    for (const FitCase::Distance& d : fit.distances) {
      *c = 0;
      for (Index k = 0; k < d.size; ++k) *c += std::pow(x[d.a + k] - x[d.b + k], 2);
      ++c;
    }
  };
  p.jacobian = [&fit](const double* x, double* out) {
    for (const FitCase::Distance& d : fit.distances) {
      for (Index k = 0; k < d.size; ++k) {
        for (const double sign : {2, -2}) *out++ = sign * (x[d.a + k] - x[d.b + k]);
      }
    }
  };
  p.hessian = [&fit](const double*, double, const double* y, double* out) {
    for (const FitCase::Distance& d : fit.distances) {
      for (Index k = 0; k < d.size; ++k) {
        for (const double sign : {2, 2, -2}) *out++ = sign * *y;
      }
      ++y;
    }
  };
  return p;
}

void give_constraints(keel_solver* solver, test::TestProblem& p) {
  using test::TestProblem;
  keel_set_constraint_bounds(solver, p.row_lower.data(), p.row_upper.data());
  const auto call = [](const double* x, double* out, void* function) {
    (*static_cast<TestProblem::Evaluation*>(function))(x, out);
    return KEEL_OK;
  };
  const auto hessian = [](const double* x, double weight, const double* y, double* out,
                          void* user) {
    static_cast<TestProblem*>(user)->hessian(x, weight, y, out);
    return KEEL_OK;
  };
  keel_set_constraints(solver, call, &p.constraints);
  keel_set_jacobian(solver, p.jacobian_pattern.size(), p.jacobian_pattern.rows.data(),
                    p.jacobian_pattern.columns.data(), call, &p.jacobian);
  keel_set_hessian(solver, p.hessian_pattern.size(), p.hessian_pattern.rows.data(),
                   p.hessian_pattern.columns.data(), hessian, &p);
}

template <auto kMember>
int evaluate(const double* x, double* out, void* fit) {
  (static_cast<const FitCase*>(fit)->*kMember)(x, out);
  return KEEL_OK;
}

int stop_at_target(const keel_solver* solver, void* target) {
  double cost = kNaN;
  keel_get_statistic(solver, "objective", &cost);
  return cost <= *static_cast<double*>(target) ? KEEL_STOP : KEEL_OK;
}

class Target final : public ceres::IterationCallback {
 public:
  explicit Target(double cost) : cost_(cost) {}
  ceres::CallbackReturnType operator()(const ceres::IterationSummary& summary) override {
    return summary.step_is_successful && summary.cost <= cost_
               ? ceres::SOLVER_TERMINATE_SUCCESSFULLY
               : ceres::SOLVER_CONTINUE;
  }

 private:
  double cost_;
};

struct Configuration {
  ceres::LinearSolverType solver;
  ceres::TrustRegionStrategyType strategy = ceres::LEVENBERG_MARQUARDT;
  ceres::SparseLinearAlgebraLibraryType library = ceres::SUITE_SPARSE;
};

std::vector<Configuration> configurations(const FitCase& fit) {
  using namespace ceres;
  if (fit.kind == FitCase::Kind::kCurve)
    return {
        {DENSE_NORMAL_CHOLESKY}, {DENSE_NORMAL_CHOLESKY, DOGLEG}, {DENSE_QR}, {DENSE_QR, DOGLEG}};
  if (fit.kind == FitCase::Kind::kBundle)
    return {{SPARSE_SCHUR},
            {SPARSE_SCHUR, DOGLEG},
            {DENSE_SCHUR},
            {DENSE_SCHUR, DOGLEG},
            {ITERATIVE_SCHUR}};
  return {{SPARSE_NORMAL_CHOLESKY, DOGLEG},
          {SPARSE_NORMAL_CHOLESKY, DOGLEG, EIGEN_SPARSE},
          {SPARSE_NORMAL_CHOLESKY}};
}

}  // namespace

FitRun run_keel(const FitCase& fit, const test::Triplets& pattern, bool constrained, double target,
                const std::string& options) {
  test::TestProblem rows = constrained ? distance_problem(fit) : test::TestProblem();
  std::vector<std::string> settings;
  std::istringstream words(options);
  for (std::string word; words >> word;) settings.push_back(word);
  void* const user = const_cast<FitCase*>(&fit);
  const Index count = fit.count();

  const Stopwatch clock;
  keel_solver* solver = nullptr;
  keel_create(&solver, length(fit.start), rows.m);
  for (const std::string& setting : settings) {
    const std::size_t sign = setting.find('=');
    keel_set_option(solver, setting.substr(0, sign).c_str(), setting.c_str() + sign + 1);
  }
  keel_set_start(solver, fit.start.data(), nullptr, nullptr);
  keel_set_residuals(solver, count, evaluate<&FitCase::residuals>, user);
  if (fit.kind == FitCase::Kind::kCurve) {
    keel_set_residual_jacobian_dense(solver, evaluate<&FitCase::jacobian>, user);
  } else {
    keel_set_residual_jacobian(solver, pattern.size(), pattern.rows.data(), pattern.columns.data(),
                               evaluate<&FitCase::jacobian>, user);
  }
  if (constrained) give_constraints(solver, rows);
  if (target > 0) keel_set_iteration_callback(solver, stop_at_target, &target);
  const int status = keel_solve(solver);
  FitRun run;
  keel_get_statistic(solver, "objective", &run.cost);
  keel_get_statistic(solver, "iterations", &run.iterations);
  keel_destroy(solver);
  run.seconds = clock.seconds();
  run.solved = target > 0 ? run.cost <= target : status == KEEL_SOLVED || status == KEEL_ACCEPTABLE;
  return run;
}

int ceres_configurations(const FitCase& fit) { return length(configurations(fit)); }

FitRun run_ceres(const FitCase& fit, int configuration, double target, double most_seconds) {
  Vector x = fit.start;
  ceres::Problem::Options ownership;
  ownership.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ceres::Problem problem(ownership);
  for (const FitCase::Term& term : fit.terms) {
    std::vector<double*> blocks;
    for (const Index first : term.blocks) blocks.push_back(&x[first]);
    problem.AddResidualBlock(term.function.get(), nullptr, blocks);
  }
  const Configuration chosen = configurations(fit)[configuration];
  ceres::Solver::Options options;
  options.linear_solver_type = chosen.solver;
  options.trust_region_strategy_type = chosen.strategy;
  options.sparse_linear_algebra_library_type = chosen.library;
  options.preconditioner_type =
      chosen.solver == ceres::ITERATIVE_SCHUR ? ceres::SCHUR_JACOBI : ceres::JACOBI;
  options.logging_type = ceres::SILENT;
  options.max_num_iterations = 500;
  options.max_solver_time_in_seconds = most_seconds;
  if (fit.kind == FitCase::Kind::kBundle) {
    options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
    for (Index j = 0; j < length(x); j += j < fit.first_point ? 9 : 3)
      options.linear_solver_ordering->AddElementToGroup(&x[j], j < fit.first_point ? 1 : 0);
  }
  Target stop(target);
  if (target > 0) {
    options.function_tolerance = options.gradient_tolerance = options.parameter_tolerance = 0;
    options.callbacks.push_back(&stop);
  }
  ceres::Solver::Summary summary;
  const Stopwatch clock;
  ceres::Solve(options, &problem, &summary);
  FitRun run{clock.seconds(), summary.final_cost, length(summary.iterations) - 1.0};
  run.solved = target > 0 ? run.cost <= target : summary.termination_type == ceres::CONVERGENCE;
  run.configuration = std::string(ceres::LinearSolverTypeToString(chosen.solver)) +
                      (chosen.strategy == ceres::DOGLEG ? ", dogleg" : "") +
                      (chosen.library == ceres::EIGEN_SPARSE ? ", Eigen" : "");
  return run;
}

FitRun run_ipopt(const FitCase& fit) {
  test::TestProblem p = distance_problem(fit);
  const test::Triplets entries = fit.pattern();
  const RowBlocks rows =
      make_row_pattern(fit.count(), p.n, entries.rows, entries.columns, 0).blocks;
  Pattern upper = Pattern::diagonal(p.n);
  NormalMatrix normal(rows, p.n, upper);
  const Index of_constraints = p.hessian_pattern.size();
  for (Index j = 0; j < p.n; ++j) {
    for (Index k = upper.starts[j]; k < upper.starts[j + 1]; ++k)
      p.hessian_pattern.add(j, upper.indices[k]);
  }

  // Each is evaluated once at each point.
  Vector r(rows.rows());
  Vector a(rows.nonzeros());
  Vector r_at(p.n, kNaN);
  Vector a_at = r_at;
  const auto is_new = [&](const double* x, Vector& last) {
    const bool same = std::equal(last.begin(), last.end(), x);
    std::copy_n(x, p.n, last.begin());
    return !same;
  };
  p.objective = [&](const double* x) {
    if (is_new(x, r_at)) fit.residuals(x, r.data());
    return dot(r, r) / 2;
  };
  p.gradient = [&](const double* x, double* g) {
    if (is_new(x, r_at)) fit.residuals(x, r.data());
    if (is_new(x, a_at)) fit.jacobian(x, a.data());
    multiply_transposed(rows, a, r, Span(g, p.n));
  };
  Vector weights(r.size());
  p.hessian = [&, constraints = p.hessian](const double* x, double weight, const double* y,
                                           double* out) {
    constraints(x, weight, y, out);
    if (is_new(x, a_at)) fit.jacobian(x, a.data());
    fill(weights, weight);
    normal.form(upper, a, weights, Span(out + of_constraints, upper.nonzeros()));
  };

  IpoptSolver ipopt(p);
  const Stopwatch clock;
  const test::Result& result = ipopt.solve();
  FitRun run{clock.seconds()};
  run.solved = result.status == KEEL_SOLVED || result.status == KEEL_ACCEPTABLE;
  run.cost = p.objective(result.x.data());
  run.iterations = result["iterations"];
  return run;
}

}  // namespace keel::bench
