/* A model that is a simulation: one run gives f and c, with noise and no derivatives.
 *
 * A projectile with air drag is to land 60 m away, at the least launch speed. Its flight is
 * integrated in single precision. */
#include <keel/keel.h>
#include <math.h>
#include <stdio.h>

/* x is the speed and the angle. Writes f, and then c. */
static int fly(const double* x, double* out, void* runs) {
  const float step = 1e-3F;
  float u = (float)(x[0] * cos(x[1]));
  float v = (float)(x[0] * sin(x[1]));
  float distance = 0;
  float height = 1;
  while (height + step * v > 0) {
    const float drag = 0.01F * sqrtf(u * u + v * v);
    distance += step * u;
    height += step * v;
    u -= step * drag * u;
    v -= step * (drag * v + 9.81F);
  }
  ++*(int*)runs;
  out[0] = x[0];
  out[1] = distance - u * height / v;
  return KEEL_OK;
}

int main(void) {
  const double lower[] = {1, 0.1};
  const double upper[] = {100, 1.4};
  const double range = 60;
  double x[] = {20, 0.3};
  int runs = 0;
  keel_solver* solver = NULL;
  if (keel_create(&solver, 2, 1) != KEEL_OK) return 1;
  keel_set_variable_bounds(solver, lower, upper);
  keel_set_constraint_bounds(solver, &range, &range);
  keel_set_start(solver, x, NULL, NULL);
  keel_set_objective_and_constraints(solver, fly, NULL, &runs);

  const int ending = keel_solve(solver);
  keel_get_solution(solver, x, NULL, NULL);
  printf("%s\nspeed %.3f m/s at %.3f rad, after %d runs\n", keel_message(solver), x[0], x[1], runs);
  keel_destroy(solver);
  const int right = fabs(x[0] - 31.27) < 0.05 && fabs(x[1] - 0.708) < 0.01;
  return (ending == KEEL_SOLVED || ending == KEEL_ACCEPTABLE) && right ? 0 : 1;
}
