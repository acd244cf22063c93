/* Control of Burgers' equation, with no matrix given to Keel:
 *
 *     minimize  1/2 int (u + t^2)^2 + alpha/2 int z^2   over 0 < t < 1,
 *     subject to  -nu u'' + u u' = z + 2 (nu + t^3),  u(0) = 0,  u(1) = -1,
 *
 * whose solution is u = -t^2 and z = 0. It is discretized by central differences on M interior
 * points, so x = (u, z) has 2 M entries and c has M. The Jacobian is J = [A  -H I], where A, the
 * linearized equation, is tridiagonal and H is the mesh width.
 *
 * Options may follow as pairs of words: example_matrix_free_c method regsqp
 */
#include <keel/keel.h>
#include <math.h>
#include <stdio.h>

#define M 511
#define H (1.0 / (M + 1))
#define NU 0.08
#define ALPHA 1e-2

/* Row i of A is (left[i], 2 NU / H, right[i]), and pivot[i] belongs to its LU factors. */
typedef struct {
  double left[M], right[M], pivot[M];
} Linearization;

static double target(int i) { return -(i + 1) * H * (i + 1) * H; }
static double state(const double* x, int i) { return i < 0 ? 0 : i == M ? -1 : x[i]; }
static double entry(const double* v, int i) { return i < 0 || i == M ? 0 : v[i]; }

/* Keel makes many products at each x, so what they share is computed here, once. */
static int new_point(const double* x, void* user) {
  Linearization* a = user;
  for (int i = 0; i < M; ++i) {
    a->left[i] = -NU / H - state(x, i - 1) / 2;
    a->right[i] = -NU / H + state(x, i + 1) / 2;
    a->pivot[i] = 2 * NU / H - (i == 0 ? 0 : a->left[i] * a->right[i - 1] / a->pivot[i - 1]);
  }
  return KEEL_OK;
}

static int objective(const double* x, double* f, void* user) {
  *f = 0;
  for (int i = 0; i < M; ++i) *f += H / 2 * (pow(x[i] - target(i), 2) + ALPHA * pow(x[M + i], 2));
  return KEEL_OK;
}

static int gradient(const double* x, double* g, void* user) {
  for (int i = 0; i < M; ++i) {
    g[i] = H * (x[i] - target(i));
    g[M + i] = H * ALPHA * x[M + i];
  }
  return KEEL_OK;
}

static int constraints(const double* x, double* c, void* user) {
  for (int i = 0; i < M; ++i) {
    const double left = state(x, i - 1);
    const double right = state(x, i + 1);
    const double source = x[M + i] + 2 * (NU + pow((i + 1) * H, 3));
    c[i] = NU * (2 * x[i] - left - right) / H + (right * right - left * left) / 4 - H * source;
  }
  return KEEL_OK;
}

/* out = J v */
static int forward(const double* x, const double* v, double* out, void* user) {
  const Linearization* a = user;
  for (int i = 0; i < M; ++i) {
    out[i] = a->left[i] * entry(v, i - 1) + 2 * NU / H * v[i] + a->right[i] * entry(v, i + 1);
    out[i] -= H * v[M + i];
  }
  return KEEL_OK;
}

/* out = J' v */
static int transposed(const double* x, const double* v, double* out, void* user) {
  const Linearization* a = user;
  for (int i = 0; i < M; ++i) {
    out[i] = entry(a->right, i - 1) * entry(v, i - 1) + 2 * NU / H * v[i] +
             entry(a->left, i + 1) * entry(v, i + 1);
    out[M + i] = -H * v[i];
  }
  return KEEL_OK;
}

/* out = (the Hessian of weight * f + y'c) v */
static int hessian_product(const double* x, double weight, const double* y, const double* v,
                           double* out, void* user) {
  for (int i = 0; i < M; ++i) {
    out[i] = (weight * H + (entry(y, i - 1) - entry(y, i + 1)) / 2) * v[i];
    out[M + i] = weight * H * ALPHA * v[M + i];
  }
  return KEEL_OK;
}

/* out = (A A')^-1 v, which is near (J J')^-1 v on any mesh: one solve with the linearized equation,
 * A = L U, and one with its adjoint. */
static int preconditioner(const double* x, const double* v, double* out, void* user) {
  const Linearization* a = user;
  for (int i = 0; i < M; ++i) out[i] = (v[i] - a->left[i] * entry(out, i - 1)) / a->pivot[i];
  for (int i = M - 2; i >= 0; --i) out[i] -= a->right[i] / a->pivot[i] * out[i + 1];
  for (int i = 1; i < M; ++i) out[i] -= a->right[i - 1] / a->pivot[i - 1] * out[i - 1];
  for (int i = M - 1; i >= 0; --i) {
    out[i] = (out[i] - entry(a->left, i + 1) * entry(out, i + 1)) / a->pivot[i];
  }
  return KEEL_OK;
}

int main(int argc, char** argv) {
  static Linearization linearization;
  static double x[2 * M];
  keel_solver* solver = NULL;
  if (keel_create(&solver, 2 * M, M) != KEEL_OK) return 1;

  for (int j = 0; j < 2 * M; ++j) x[j] = 1;
  keel_set_start(solver, x, NULL, NULL);
  keel_set_new_point_callback(solver, new_point, &linearization);
  keel_set_objective(solver, objective, gradient, NULL);
  keel_set_constraints(solver, constraints, NULL);
  keel_set_jacobian_products(solver, forward, transposed, &linearization);
  keel_set_hessian_product(solver, hessian_product, NULL);
  keel_set_preconditioner(solver, preconditioner, &linearization);

  int status = keel_set_option(solver, "print_level", "2");
  for (int k = 1; k < argc && status == KEEL_OK; k += 2) {
    status = keel_set_option(solver, argv[k], argv[k + 1]);
  }
  if (status == KEEL_OK) status = keel_solve(solver);
  if (status != KEEL_SOLVED) {
    fprintf(stderr, "%s\n", keel_message(solver));
    keel_destroy(solver);
    return 1;
  }

  double products = 0;
  double error = 0;
  keel_get_statistic(solver, "jacobian_products", &products);
  keel_get_solution(solver, x, NULL, NULL);
  keel_destroy(solver);
  for (int i = 0; i < M; ++i) error = fmax(error, fabs(x[i] - target(i)));
  printf("%.0f products with J and J'; u is within %.1e of -t^2\n", products, error);
  return error < 1e-4 ? 0 : 1;
}
