/* Two pumps feed one pipe, each through a check valve. A valve is open with no loss of head, or
 * closed with no flow. The model is one callback, and Keel approximates its derivatives.
 *
 * cc check_valves.c $(pkg-config --cflags --libs keel) */
#include <keel/keel.h>
#include <stdio.h>

/* x holds the two flows, and the head. */
static int heads(const double* x, double* c, void* user) {
  c[0] = x[2] - (40 - x[0] * x[0]); /* the head that each valve holds back */
  c[1] = x[2] - (25 - x[1] * x[1]);
  c[2] = x[2] - 20 - (x[0] + x[1]) * (x[0] + x[1]); /* the pipe */
  return KEEL_OK;
}

int main(void) {
  const double lower[] = {0, 0, -KEEL_INFINITY};
  const double c_lower[] = {0, 0, 0}, c_upper[] = {KEEL_INFINITY, KEEL_INFINITY, 0};
  const int64_t valves[] = {0, 1};
  double x[3];
  keel_solver* s;
  if (keel_create(&s, 3, 3) != KEEL_OK) return 1;
  const int failed = keel_set_constraints(s, heads, NULL) ||
                     keel_set_variable_bounds(s, lower, NULL) ||
                     keel_set_constraint_bounds(s, c_lower, c_upper) ||
                     keel_set_complementarity(s, 2, valves, valves) ||
                     keel_solve(s) != KEEL_SOLVED || keel_get_solution(s, x, NULL, NULL);
  if (failed) {
    fprintf(stderr, "%s\n", keel_message(s));
  } else {
    printf("flows %.4f %.4f\n", x[0], x[1]);
  }
  keel_destroy(s);
  return failed;
}
