/* The six-hump camel function has six local minima. This finds them from many starts. */
#include <keel/keel.h>
#include <math.h>
#include <stdio.h>

static int camel(const double* x, double* f, void* user) {
  const double a = x[0] * x[0];
  const double b = x[1] * x[1];
  *f = (4 - 2.1 * a + a * a / 3) * a + x[0] * x[1] + (4 * b - 4) * b;
  return KEEL_OK;
}

static int gradient(const double* x, double* g, void* user) {
  const double a = x[0] * x[0];
  g[0] = (8 - 8.4 * a + 2 * a * a) * x[0] + x[1];
  g[1] = x[0] + (16 * x[1] * x[1] - 8) * x[1];
  return KEEL_OK;
}

int main(void) {
  keel_solver* solver = NULL;
  if (keel_create(&solver, 2, 0) != KEEL_OK) return 1;
  keel_set_objective(solver, camel, gradient, NULL);
  keel_set_variable_bounds(solver, (double[]){-2, -1}, (double[]){2, 1});
  keel_set_start(solver, (double[]){1.6, 0.6}, NULL, NULL);
  keel_set_option(solver, "multistart", "40");

  /* These callbacks keep no state, so two threads may be in them at once. */
  keel_set_thread_safe(solver, 1);
  keel_set_option(solver, "threads", "2");

  const int status = keel_solve(solver);
  puts(keel_message(solver));

  int64_t count = 0;
  keel_get_local_solution_count(solver, &count);
  for (int64_t k = 0; k < count; ++k) {
    double f = 0;
    double x[2];
    int64_t times = 0;
    keel_get_local_solution(solver, k, &f, &times, x, NULL, NULL);
    printf("f = %9.6f at (%7.4f, %7.4f), from %d starts\n", f, x[0], x[1], (int)times);
  }

  double best = 0;
  keel_get_statistic(solver, "objective", &best);
  keel_destroy(solver);
  return status == KEEL_SOLVED && fabs(best + 1.031628) < 1e-6 && count >= 4 && count <= 6 ? 0 : 1;
}
