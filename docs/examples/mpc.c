/* Model-predictive control: bring a pendulum to rest with a weak motor.
 *
 * At each tick the controller plans the torque over the next STEPS ticks, applies the first, and
 * plans again from the state it then measures. One handle serves every plan: the measured state
 * enters as two fixed variables, and each solve starts from the last plan, moved on by one tick.
 */
#include <keel/keel.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* x holds (angle, speed, torque) for each tick, then the final angle and speed. */
enum { ANGLE, SPEED, TORQUE, STAGE };
enum { STEPS = 66, N = STAGE * STEPS + 2, M = 2 * STEPS, ENTRIES = 7 * STEPS, TICKS = 200 };

static const double kTick = 0.05; /* seconds */
static const double kMaxTorque = 0.5;
static const double kWeight[STAGE] = {1, 1, 0.1};

static void advance(const double* stage, double* next) {
  next[ANGLE] = stage[ANGLE] + kTick * stage[SPEED];
  next[SPEED] = stage[SPEED] + kTick * (stage[TORQUE] - sin(stage[ANGLE]));
}

static int cost(const double* x, double* f, void* user) {
  *f = 0;
  for (int j = 0; j < N; ++j) *f += 0.5 * kWeight[j % STAGE] * x[j] * x[j];
  return KEEL_OK;
}

static int gradient(const double* x, double* g, void* user) {
  for (int j = 0; j < N; ++j) g[j] = kWeight[j % STAGE] * x[j];
  return KEEL_OK;
}

/* Each stage must lead to the next. */
static int dynamics(const double* x, double* c, void* user) {
  for (int k = 0; k < STEPS; ++k, x += STAGE, c += 2) {
    advance(x, c);
    c[ANGLE] -= x[STAGE + ANGLE];
    c[SPEED] -= x[STAGE + SPEED];
  }
  return KEEL_OK;
}

/* The Jacobian's entries for one stage. */
static const int kRow[7] = {ANGLE, ANGLE, ANGLE, SPEED, SPEED, SPEED, SPEED};
static const int kColumn[7] = {ANGLE, SPEED, STAGE + ANGLE, ANGLE, SPEED, TORQUE, STAGE + SPEED};

static int jacobian(const double* x, double* values, void* user) {
  for (int k = 0; k < STEPS; ++k, x += STAGE, values += 7) {
    const double stage[7] = {1, kTick, -1, -kTick * cos(x[ANGLE]), 1, kTick, -1};
    memcpy(values, stage, sizeof stage);
  }
  return KEEL_OK;
}

/* The Hessian is diagonal. */
static int hessian(const double* x, double weight, const double* y, double* values, void* user) {
  for (int j = 0; j < N; ++j) values[j] = weight * kWeight[j % STAGE];
  for (int k = 0; k < STEPS; ++k, x += STAGE, y += 2, values += STAGE) {
    values[ANGLE] += y[SPEED] * kTick * sin(x[ANGLE]);
  }
  return KEEL_OK;
}

static void check(keel_solver* solver, int code) {
  if (code == KEEL_OK) return; /* KEEL_SOLVED is the same value */
  fprintf(stderr, "%s: %s\n", keel_status_name(code), solver ? keel_message(solver) : "");
  keel_destroy(solver);
  exit(EXIT_FAILURE);
}

static keel_solver* make_planner(void) {
  int64_t rows[ENTRIES];
  int64_t columns[ENTRIES];
  int64_t diagonal[N];
  for (int e = 0; e < ENTRIES; ++e) {
    rows[e] = 2 * (e / 7) + kRow[e % 7];
    columns[e] = STAGE * (e / 7) + kColumn[e % 7];
  }
  for (int j = 0; j < N; ++j) diagonal[j] = j;

  keel_solver* solver = NULL;
  check(NULL, keel_create(&solver, N, M));
  check(solver, keel_set_objective(solver, cost, gradient, NULL));
  check(solver, keel_set_constraints(solver, dynamics, NULL));
  check(solver, keel_set_jacobian(solver, ENTRIES, rows, columns, jacobian, NULL));
  check(solver, keel_set_hessian(solver, N, diagonal, diagonal, hessian, NULL));
  return solver;
}

static void set_state(keel_solver* solver, const double* state) {
  double lower[N];
  double upper[N];
  for (int j = 0; j < N; ++j) {
    upper[j] = j % STAGE == TORQUE ? kMaxTorque : KEEL_INFINITY;
    lower[j] = -upper[j];
  }
  lower[ANGLE] = upper[ANGLE] = state[ANGLE];
  lower[SPEED] = upper[SPEED] = state[SPEED];
  check(solver, keel_set_variable_bounds(solver, lower, upper));
}

/* Drops the first stage, which leaves the last in place twice. */
static void shift(double* values, int count, int stage) {
  memmove(values, values + stage, (size_t)(count - stage) * sizeof *values);
}

int main(void) {
  keel_solver* solver = make_planner();
  double state[2] = {2, 0};
  double x[N];
  double y[M];

  printf("tick    angle    speed   torque  iterations\n");
  for (int tick = 0; tick < TICKS; ++tick) {
    set_state(solver, state);
    check(solver, keel_solve(solver));
    check(solver, keel_get_solution(solver, x, y, NULL));
    if (tick % 20 == 0) {
      double iterations = 0;
      check(solver, keel_get_statistic(solver, "iterations", &iterations));
      printf("%4d %8.4f %8.4f %8.4f %11.0f\n", tick, x[ANGLE], x[SPEED], x[TORQUE], iterations);
    }

    /* The real pendulum has friction, of which the planner knows nothing. */
    advance(x, state);
    state[SPEED] *= 1 - 0.05 * kTick;

    shift(x, N, STAGE);
    shift(y, M, 2);
    check(solver, keel_set_start(solver, x, y, NULL));
    check(solver, keel_set_option(solver, "warm_start", "yes"));
  }
  keel_destroy(solver);
  return fabs(state[ANGLE]) + fabs(state[SPEED]) < 0.05 ? EXIT_SUCCESS : EXIT_FAILURE;
}
