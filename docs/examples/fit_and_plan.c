/* Two uses of a solution's derivatives.
 *
 * 1. Fit a decay a * exp(-b t) to measurements, and give each parameter its standard error.
 * 2. Plan three generators for a demand, and update the plan for a new demand without a solve.
 */
#include <keel/keel.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void check(const keel_solver* solver, int code) {
  if (code == KEEL_OK) return; /* KEEL_SOLVED is the same value */
  fprintf(stderr, "%s\n", keel_message(solver));
  exit(EXIT_FAILURE);
}

/* ---- The fit: x = (a, b), and f is half the sum of the squared residuals ---- */

enum { POINTS = 8 }; /* at the times 0, 1, 2, ... */
static const double kMeasured[POINTS] = {5.07, 3.62, 2.81, 1.98, 1.55, 1.06, 0.86, 0.58};

static int misfit(const double* x, double* f, void* user) {
  *f = 0;
  for (int t = 0; t < POINTS; ++t) *f += pow(x[0] * exp(-x[1] * t) - kMeasured[t], 2) / 2;
  return KEEL_OK;
}

static int misfit_gradient(const double* x, double* g, void* user) {
  g[0] = g[1] = 0;
  for (int t = 0; t < POINTS; ++t) {
    const double decay = exp(-x[1] * t);
    const double residual = x[0] * decay - kMeasured[t];
    g[0] += residual * decay;
    g[1] -= residual * decay * x[0] * t;
  }
  return KEEL_OK;
}

static int misfit_hessian(const double* x, double weight, const double* y, double* h, void* user) {
  h[0] = h[1] = h[2] = 0;
  for (int t = 0; t < POINTS; ++t) {
    const double decay = exp(-x[1] * t);
    const double shared = weight * decay * t * (2 * x[0] * decay - kMeasured[t]);
    h[0] += weight * decay * decay;
    h[1] -= shared;
    h[2] += shared * x[0] * t;
  }
  return KEEL_OK;
}

static void fit(void) {
  const int64_t rows[] = {0, 1, 1}, columns[] = {0, 0, 1}, both[] = {0, 1};
  double x[] = {4, 0.5}, inverse[2][2], f;
  keel_solver* solver;
  check(NULL, keel_create(&solver, 2, 0));
  check(solver, keel_set_start(solver, x, NULL, NULL));
  check(solver, keel_set_objective(solver, misfit, misfit_gradient, NULL));
  check(solver, keel_set_hessian(solver, 3, rows, columns, misfit_hessian, NULL));
  check(solver, keel_solve(solver));
  check(solver, keel_get_solution(solver, x, NULL, NULL));
  check(solver, keel_get_statistic(solver, "objective", &f));

  /* The covariance is the inverse Hessian times the variance of the residuals. */
  check(solver, keel_inverse_reduced_hessian(solver, 2, both, &inverse[0][0]));
  const double variance = 2 * f / (POINTS - 2);
  printf("a = %.3f +- %.3f\n", x[0], sqrt(variance * inverse[0][0]));
  printf("b = %.4f +- %.4f\n", x[1], sqrt(variance * inverse[1][1]));
  keel_destroy(solver);
}

/* ---- The plan: generator j makes x[j] at the cost kPrice[j] * x[j]^3 / 3 ---- */

enum { UNITS = 3 };
static const double kPrice[UNITS] = {1, 2, 4};

static int cost(const double* x, double* f, void* user) {
  *f = 0;
  for (int j = 0; j < UNITS; ++j) *f += kPrice[j] * pow(x[j], 3) / 3;
  return KEEL_OK;
}

static int marginal_costs(const double* x, double* g, void* user) {
  for (int j = 0; j < UNITS; ++j) g[j] = kPrice[j] * x[j] * x[j];
  return KEEL_OK;
}

/* The line from each generator loses a part of its power. */
static int delivered(const double* x, double* c, void* user) {
  *c = 0;
  for (int j = 0; j < UNITS; ++j) *c += x[j] - 0.01 * x[j] * x[j];
  return KEEL_OK;
}

static int delivered_jacobian(const double* x, double* values, void* user) {
  for (int j = 0; j < UNITS; ++j) values[j] = 1 - 0.02 * x[j];
  return KEEL_OK;
}

static int plan_hessian(const double* x, double weight, const double* y, double* h, void* user) {
  for (int j = 0; j < UNITS; ++j) h[j] = weight * 2 * kPrice[j] * x[j] - 0.02 * y[0];
  return KEEL_OK;
}

/* Returns how far the updated plan is from a new solve. */
static double plan(void) {
  const int64_t first_row[UNITS] = {0}, each[UNITS] = {0, 1, 2};
  const double least[UNITS] = {0}, most[UNITS] = {4, 8, 8}, rise = 0.5;
  double demand = 10, x[UNITS], dx[UNITS], exact[UNITS], miss = 0;
  keel_solver* solver;
  check(NULL, keel_create(&solver, UNITS, 1));
  check(solver, keel_set_variable_bounds(solver, least, most));
  check(solver, keel_set_constraint_bounds(solver, &demand, &demand));
  check(solver, keel_set_objective(solver, cost, marginal_costs, NULL));
  check(solver, keel_set_constraints(solver, delivered, NULL));
  check(solver, keel_set_jacobian(solver, UNITS, first_row, each, delivered_jacobian, NULL));
  check(solver, keel_set_hessian(solver, UNITS, each, each, plan_hessian, NULL));
  check(solver, keel_solve(solver));
  check(solver, keel_get_solution(solver, x, NULL, NULL));

  /* The demand is the bound of the constraint, so a rise in demand is a shift of that bound. */
  check(solver, keel_sensitivity(solver, NULL, &rise, dx, NULL, NULL));

  demand += rise;
  check(solver, keel_set_constraint_bounds(solver, &demand, &demand));
  check(solver, keel_solve(solver));
  check(solver, keel_get_solution(solver, exact, NULL, NULL));
  for (int j = 0; j < UNITS; ++j) {
    printf("generator %d: planned %.4f, updated %.4f, solved again %.4f\n", j, x[j], x[j] + dx[j],
           exact[j]);
    miss = fmax(miss, fabs(x[j] + dx[j] - exact[j]));
  }
  keel_destroy(solver);
  return miss;
}

int main(void) {
  fit();
  return plan() < 0.01 ? EXIT_SUCCESS : EXIT_FAILURE;
}
