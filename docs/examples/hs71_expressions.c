/* Problem 71 of Hock and Schittkowski, as expressions. Keel finds every derivative.
 *
 * cc hs71_expressions.c $(pkg-config --cflags --libs keel) */
#include <keel/keel.h>
#include <stdio.h>

int main(void) {
  const double lower[] = {1, 1, 1, 1}, upper[] = {5, 5, 5, 5}, start[] = {1, 5, 5, 1};
  const double c_lower[] = {25, 40}, c_upper[] = {KEEL_INFINITY, 40};
  keel_expr x[4], squares[4];
  double best[4];
  keel_solver* s;
  if (keel_create(&s, 4, 2) != KEEL_OK) return 1;

  /* A call that is given an error passes it on, so only the last calls are checked. */
  keel_variable_array(s, 4, 0, x);
  keel_apply_array(s, 4, KEEL_OP_SQUARE, 1, x, squares);
  const keel_expr factors[] = {x[0], x[3], keel_apply(s, KEEL_OP_SUM, 3, x)};
  const keel_expr terms[] = {keel_apply(s, KEEL_OP_PRODUCT, 3, factors), x[2]};
  const keel_expr c[] = {keel_apply(s, KEEL_OP_PRODUCT, 4, x),
                         keel_apply(s, KEEL_OP_SUM, 4, squares)};
  const int failed =
      keel_set_objective_expression(s, keel_apply(s, KEEL_OP_SUM, 2, terms)) ||
      keel_set_constraint_expressions(s, c) || keel_set_constraint_bounds(s, c_lower, c_upper) ||
      keel_set_variable_bounds(s, lower, upper) || keel_set_start(s, start, NULL, NULL) ||
      keel_solve(s) != KEEL_SOLVED || keel_get_solution(s, best, NULL, NULL);
  if (failed) {
    fprintf(stderr, "%s\n", keel_message(s));
  } else {
    printf("x = %.6f %.6f %.6f %.6f\n", best[0], best[1], best[2], best[3]);
  }
  keel_destroy(s);
  return failed;
}
