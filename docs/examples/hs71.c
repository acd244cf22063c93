/* Problem 71 of Hock and Schittkowski:
 *
 *     minimize    x0 x3 (x0 + x1 + x2) + x2
 *     subject to  x0 x1 x2 x3 >= 25,   x0^2 + x1^2 + x2^2 + x3^2 = 40,   1 <= x <= 5
 *
 * cc hs71.c $(pkg-config --cflags --libs keel)
 */
#include <keel/keel.h>
#include <stdio.h>
#include <stdlib.h>

static int objective(const double* x, double* f, void* user) {
  *f = x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
  return KEEL_OK;
}

static int gradient(const double* x, double* g, void* user) {
  g[0] = x[3] * (2 * x[0] + x[1] + x[2]);
  g[1] = x[0] * x[3];
  g[2] = x[0] * x[3] + 1;
  g[3] = x[0] * (x[0] + x[1] + x[2]);
  return KEEL_OK;
}

static int constraints(const double* x, double* c, void* user) {
  c[0] = x[0] * x[1] * x[2] * x[3];
  c[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
  return KEEL_OK;
}

static const int64_t jacobian_rows[] = {0, 0, 0, 0, 1, 1, 1, 1};
static const int64_t jacobian_columns[] = {0, 1, 2, 3, 0, 1, 2, 3};

static int jacobian(const double* x, double* values, void* user) {
  values[0] = x[1] * x[2] * x[3];
  values[1] = x[0] * x[2] * x[3];
  values[2] = x[0] * x[1] * x[3];
  values[3] = x[0] * x[1] * x[2];
  for (int j = 0; j < 4; ++j) values[4 + j] = 2 * x[j];
  return KEEL_OK;
}

/* The lower triangle of the Hessian of weight * f + y'c: the diagonal, then the rest. */
static const int64_t hessian_rows[] = {0, 1, 2, 3, 1, 2, 3, 2, 3, 3};
static const int64_t hessian_columns[] = {0, 1, 2, 3, 0, 0, 0, 1, 1, 2};

static int hessian(const double* x, double weight, const double* y, double* values, void* user) {
  for (int j = 0; j < 4; ++j) values[j] = 2 * y[1];
  values[0] += weight * 2 * x[3];
  values[4] = weight * x[3] + y[0] * x[2] * x[3];
  values[5] = weight * x[3] + y[0] * x[1] * x[3];
  values[6] = weight * (2 * x[0] + x[1] + x[2]) + y[0] * x[1] * x[2];
  values[7] = y[0] * x[0] * x[3];
  values[8] = weight * x[0] + y[0] * x[0] * x[2];
  values[9] = weight * x[0] + y[0] * x[0] * x[1];
  return KEEL_OK;
}

static void check(const keel_solver* solver, int code) {
  if (code == KEEL_OK) return;
  fprintf(stderr, "%s: %s\n", keel_status_name(code), keel_message(solver));
  exit(EXIT_FAILURE);
}

int main(void) {
  const double x_lower[] = {1, 1, 1, 1}, x_upper[] = {5, 5, 5, 5};
  const double c_lower[] = {25, 40}, c_upper[] = {KEEL_INFINITY, 40};
  double x[] = {1, 5, 5, 1}, y[2], z[4], f;

  keel_solver* solver;
  if (keel_create(&solver, 4, 2) != KEEL_OK) return EXIT_FAILURE;
  check(solver, keel_set_variable_bounds(solver, x_lower, x_upper));
  check(solver, keel_set_constraint_bounds(solver, c_lower, c_upper));
  check(solver, keel_set_start(solver, x, NULL, NULL));
  check(solver, keel_set_objective(solver, objective, gradient, NULL));
  check(solver, keel_set_constraints(solver, constraints, NULL));
  check(solver, keel_set_jacobian(solver, 8, jacobian_rows, jacobian_columns, jacobian, NULL));
  check(solver, keel_set_hessian(solver, 10, hessian_rows, hessian_columns, hessian, NULL));

  check(solver, keel_solve(solver)); /* KEEL_SOLVED equals KEEL_OK */

  check(solver, keel_get_solution(solver, x, y, z));
  check(solver, keel_get_statistic(solver, "objective", &f));
  printf("f = %.6f\n", f);
  printf("x = %.6f %.6f %.6f %.6f\n", x[0], x[1], x[2], x[3]);
  printf("y = %.6f %.6f\n", y[0], y[1]);
  printf("z = %.6f %.6f %.6f %.6f\n", z[0], z[1], z[2], z[3]);
  keel_destroy(solver);
  return EXIT_SUCCESS;
}
