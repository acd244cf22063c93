/* A library of imported functions, as a modelling system names in AMPLFUNC. */
#include <math.h>
#include <string.h>

/* Last, since it redefines parts of the standard library. */
#include <funcadd.h>

/* blend(a, p, b) = a^2 b + p a, with its result passed through temporary memory. */
static double blend(arglist* call) {
  const double a = call->ra[0], p = call->ra[1], b = call->ra[2];
  double* const result = call->AE->Tempmem(call->TMI, sizeof *result);
  *result = a * a * b + p * a;
  if (call->derivs != NULL) {
    call->derivs[0] = 2 * a * b + p;
    call->derivs[1] = a;
    call->derivs[2] = a * a;
  }
  if (call->hes != NULL) {
    const double hessian[] = {2 * b, 1, 0, 2 * a, 0, 0};
    memcpy(call->hes, hessian, sizeof hessian);
  }
  return *result;
}

/* property(kind, t) is log t for the kind "log", and t^2 for any other. */
static double property(arglist* call) {
  static char not_positive[] = "the argument is not positive";
  const double t = call->ra[0];
  const int is_log = strcmp(call->sa[0], "log") == 0;
  if (is_log && t <= 0) {
    call->Errmsg = not_positive;
    return 0;
  }
  if (call->derivs != NULL) call->derivs[0] = is_log ? 1 / t : 2 * t;
  if (call->hes != NULL) call->hes[0] = is_log ? -1 / (t * t) : 2;
  return is_log ? log(t) : t * t;
}

void funcadd(AmplExports* ae) {
  ae->Addfunc("blend", blend, FUNCADD_REAL_VALUED, 3, NULL, ae);
  ae->Addfunc("property", property, FUNCADD_STRING_ARGS, 2, NULL, ae);
}
