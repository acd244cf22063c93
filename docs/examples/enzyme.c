/* Fits rate = V s / (K + s) to measured rates of an enzyme, with the ratio V / K at most 3000.
 * The data are those of Treloar (1974) for an enzyme treated with puromycin. */
#include <keel/keel.h>
#include <math.h>
#include <stdio.h>

enum { kCount = 12 };
static const double kSubstrate[kCount] = {0.02, 0.02, 0.06, 0.06, 0.11, 0.11,
                                          0.22, 0.22, 0.56, 0.56, 1.10, 1.10};
static const double kRate[kCount] = {76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200};

static int residuals(const double* x, double* r, void* user) {
  for (int i = 0; i < kCount; ++i) r[i] = x[0] * kSubstrate[i] / (x[1] + kSubstrate[i]) - kRate[i];
  return KEEL_OK;
}

static int jacobian(const double* x, double* row, void* user) {
  for (int i = 0; i < kCount; ++i, row += 2) {
    row[0] = kSubstrate[i] / (x[1] + kSubstrate[i]);
    row[1] = -x[0] * row[0] / (x[1] + kSubstrate[i]);
  }
  return KEEL_OK;
}

static int ratio(const double* x, double* c, void* user) {
  *c = x[0] / x[1];
  return KEEL_OK;
}

int main(void) {
  const double lower[] = {0, 0};
  const double most = 3000;
  const int64_t both[] = {0, 1};
  double x[] = {200, 0.1};
  double errors[2];
  keel_solver* solver = NULL;
  if (keel_create(&solver, 2, 1) != KEEL_OK) return 1;
  keel_set_residuals(solver, kCount, residuals, NULL);
  keel_set_residual_jacobian_dense(solver, jacobian, NULL);
  keel_set_constraints(solver, ratio, NULL);
  keel_set_constraint_bounds(solver, NULL, &most);
  keel_set_variable_bounds(solver, lower, NULL);
  keel_set_start(solver, x, NULL, NULL);

  const int solved = keel_solve(solver) == KEEL_SOLVED &&
                     keel_get_solution(solver, x, NULL, NULL) == KEEL_OK &&
                     keel_get_standard_errors(solver, 2, both, errors) == KEEL_OK;
  if (solved) {
    printf("V = %.1f +- %.1f, K = %.4f +- %.4f\n", x[0], errors[0], x[1], errors[1]);
  } else {
    printf("%s\n", keel_message(solver));
  }
  keel_destroy(solver);
  return solved && fabs(x[0] / x[1] - most) < 1e-3 ? 0 : 1;
}
