/* A chain of rigid links hangs between two hooks, over a round drum and onto the floor.
 *
 * Joint k is at (x[2k], x[2k+1]). The chain minimizes its potential energy, subject to
 *     an equation for each link:     its length is LINK,
 *     an inequality for each joint:  it lies outside the drum,
 *     bounds:                        joints are above the floor, and the two ends are fixed.
 */
#include <keel/keel.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { LINKS = 200, JOINTS = LINKS + 1, N = 2 * JOINTS, M = LINKS + JOINTS };
enum { JACOBIAN_ENTRIES = 4 * LINKS + N, HESSIAN_ENTRIES = N + 2 * LINKS };

static const double SPAN = 4, HOOK_HEIGHT = 1, LINK = 5.0 / LINKS;
static const double DRUM[2] = {1.2, 0.3}, DRUM_RADIUS = 0.3;

static double square(double value) { return value * value; }

static int energy(const double* x, double* f, void* user) {
  *f = 0;
  for (int k = 0; k < JOINTS; ++k) *f += LINK * x[2 * k + 1];
  return KEEL_OK;
}

static int energy_gradient(const double* x, double* g, void* user) {
  for (int j = 0; j < N; ++j) g[j] = j % 2 == 1 ? LINK : 0;
  return KEEL_OK;
}

/* The squared length of each link, then each joint's squared distance from the drum's axis. */
static int distances(const double* x, double* c, void* user) {
  for (int k = 0; k < JOINTS; ++k) {
    const double* joint = x + 2 * k;
    if (k < LINKS) c[k] = square(joint[2] - joint[0]) + square(joint[3] - joint[1]);
    c[LINKS + k] = square(joint[0] - DRUM[0]) + square(joint[1] - DRUM[1]);
  }
  return KEEL_OK;
}

static void jacobian_pattern(int64_t* rows, int64_t* columns) {
  for (int j = 0; j < 2 * LINKS; ++j) {
    *rows++ = j / 2, *columns++ = j;
    *rows++ = j / 2, *columns++ = j + 2;
  }
  for (int j = 0; j < N; ++j) *rows++ = LINKS + j / 2, *columns++ = j;
}

static int jacobian(const double* x, double* values, void* user) {
  for (int j = 0; j < 2 * LINKS; ++j) {
    *values++ = 2 * (x[j] - x[j + 2]);
    *values++ = 2 * (x[j + 2] - x[j]);
  }
  for (int j = 0; j < N; ++j) *values++ = 2 * (x[j] - DRUM[j % 2]);
  return KEEL_OK;
}

/* The diagonal, then the entries that couple neighbouring joints. */
static void hessian_pattern(int64_t* rows, int64_t* columns) {
  for (int j = 0; j < N; ++j) *rows++ = j, *columns++ = j;
  for (int j = 0; j < 2 * LINKS; ++j) *rows++ = j + 2, *columns++ = j;
}

/* The energy is linear, so `weight` has no part in it. */
static int hessian(const double* x, double weight, const double* y, double* values, void* user) {
  for (int j = 0; j < N; ++j) values[j] = 2 * y[LINKS + j / 2];
  for (int j = 0; j < 2 * LINKS; ++j) {
    values[j] += 2 * y[j / 2];
    values[j + 2] += 2 * y[j / 2];
    values[N + j] = -2 * y[j / 2];
  }
  return KEEL_OK;
}

static int set_bounds_and_start(keel_solver* solver) {
  double x[N], x_lower[N], x_upper[N], c_lower[M], c_upper[M];
  for (int j = 0; j < N; ++j) {
    const int joint = j / 2, is_height = j % 2, is_end = joint == 0 || joint == LINKS;
    const double along = (double)joint / LINKS;
    x[j] = is_height ? HOOK_HEIGHT - along * (1 - along) : SPAN * along;
    x_lower[j] = is_end ? x[j] : is_height ? 0 : -KEEL_INFINITY;
    x_upper[j] = is_end ? x[j] : KEEL_INFINITY;
  }
  for (int i = 0; i < M; ++i) {
    c_lower[i] = square(i < LINKS ? LINK : DRUM_RADIUS);
    c_upper[i] = i < LINKS ? c_lower[i] : KEEL_INFINITY;
  }
  return keel_set_start(solver, x, NULL, NULL) ||
         keel_set_variable_bounds(solver, x_lower, x_upper) ||
         keel_set_constraint_bounds(solver, c_lower, c_upper);
}

static int set_functions(keel_solver* solver) {
  int64_t j_rows[JACOBIAN_ENTRIES], j_columns[JACOBIAN_ENTRIES];
  int64_t h_rows[HESSIAN_ENTRIES], h_columns[HESSIAN_ENTRIES];
  jacobian_pattern(j_rows, j_columns);
  hessian_pattern(h_rows, h_columns);
  return keel_set_objective(solver, energy, energy_gradient, NULL) ||
         keel_set_constraints(solver, distances, NULL) ||
         keel_set_jacobian(solver, JACOBIAN_ENTRIES, j_rows, j_columns, jacobian, NULL) ||
         keel_set_hessian(solver, HESSIAN_ENTRIES, h_rows, h_columns, hessian, NULL);
}

static void draw(const double* x) {
  enum { WIDTH = 72, HEIGHT = 10 };
  char picture[HEIGHT + 1][WIDTH + 1];
  for (int row = 0; row <= HEIGHT; ++row) {
    for (int column = 0; column <= WIDTH; ++column) {
      const double across = SPAN * column / WIDTH, up = HOOK_HEIGHT * row / HEIGHT;
      const int in_drum = square(across - DRUM[0]) + square(up - DRUM[1]) < square(DRUM_RADIUS);
      picture[row][column] = in_drum ? '#' : row == 0 ? '_' : ' ';
    }
  }
  for (int k = 0; k < JOINTS; ++k) {
    const long column = lround(x[2 * k] / SPAN * WIDTH);
    const long row = lround(x[2 * k + 1] / HOOK_HEIGHT * HEIGHT);
    if (column >= 0 && column <= WIDTH && row <= HEIGHT) picture[row][column] = 'o';
  }
  for (int row = HEIGHT; row >= 0; --row) printf("%.*s\n", WIDTH + 1, picture[row]);
}

int main(void) {
  keel_solver* solver;
  if (keel_create(&solver, N, M) != KEEL_OK) return EXIT_FAILURE;
  double x[N];
  const int failed = set_bounds_and_start(solver) || set_functions(solver) ||
                     keel_set_option(solver, "print_level", "2") ||
                     keel_solve(solver) != KEEL_SOLVED || keel_get_solution(solver, x, NULL, NULL);
  if (failed) {
    fprintf(stderr, "%s\n", keel_message(solver));
  } else {
    printf("\n");
    draw(x);
  }
  keel_destroy(solver);
  return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
