/* Ipopt's C interface, passed on to libkeel-ipopt, which is loaded at the first call.
 *
 * A preloaded library brings all that it needs to the front of the process: its libstdc++, its BLAS
 * and its SuiteSparse then replace those that came with the program. This one needs only the C
 * library, and keeps what it loads to itself. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>

#define KEEL_IPOPT_INT_BOOL /* as in c_interface.cpp */
#include "IpStdCInterface.h"

static void* library;

static void load(void) {
  library = dlopen("libkeel-ipopt.so.1", RTLD_NOW | RTLD_LOCAL);
  if (library == NULL) fprintf(stderr, "Keel: cannot stand in for Ipopt: %s\n", dlerror());
}

static void* find(const char* name) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  return library == NULL ? NULL : dlsym(library, name);
}

/* The result of Keel's function of this name, or `failure` if there is none. */
#define FORWARD(name, failure, ...) \
  (find(#name) == NULL ? (failure) : ((__typeof__(&(name)))find(#name))(__VA_ARGS__))

void GetIpoptVersion(int* major, int* minor, int* release) {
  FORWARD(GetIpoptVersion, (void)0, major, minor, release);
}

IpoptProblem CreateIpoptProblem(Index n, const Number* x_lower, const Number* x_upper, Index m,
                                const Number* g_lower, const Number* g_upper, Index jacobian_count,
                                Index hessian_count, Index index_base, Eval_F_CB f, Eval_G_CB g,
                                Eval_Grad_F_CB gradient, Eval_Jac_G_CB jacobian,
                                Eval_H_CB hessian) {
  return FORWARD(CreateIpoptProblem, NULL, n, x_lower, x_upper, m, g_lower, g_upper, jacobian_count,
                 hessian_count, index_base, f, g, gradient, jacobian, hessian);
}

void FreeIpoptProblem(IpoptProblem problem) { FORWARD(FreeIpoptProblem, (void)0, problem); }

Bool AddIpoptStrOption(IpoptProblem problem, const char* name, const char* value) {
  return FORWARD(AddIpoptStrOption, FALSE, problem, name, value);
}

Bool AddIpoptNumOption(IpoptProblem problem, const char* name, Number value) {
  return FORWARD(AddIpoptNumOption, FALSE, problem, name, value);
}

Bool AddIpoptIntOption(IpoptProblem problem, const char* name, Index value) {
  return FORWARD(AddIpoptIntOption, FALSE, problem, name, value);
}

Bool OpenIpoptOutputFile(IpoptProblem problem, const char* path, int print_level) {
  return FORWARD(OpenIpoptOutputFile, FALSE, problem, path, print_level);
}

Bool SetIpoptProblemScaling(IpoptProblem problem, Number f_scale, const Number* x_scales,
                            const Number* g_scales) {
  return FORWARD(SetIpoptProblemScaling, FALSE, problem, f_scale, x_scales, g_scales);
}

Bool SetIntermediateCallback(IpoptProblem problem, Intermediate_CB callback) {
  return FORWARD(SetIntermediateCallback, FALSE, problem, callback);
}

enum ApplicationReturnStatus IpoptSolve(IpoptProblem problem, Number* x, Number* g, Number* f,
                                        Number* lambda, Number* z_lower, Number* z_upper,
                                        UserDataPtr user) {
  return FORWARD(IpoptSolve, Internal_Error, problem, x, g, f, lambda, z_lower, z_upper, user);
}

Bool GetIpoptCurrentIterate(IpoptProblem problem, bool scaled, Index n, Number* x, Number* z_lower,
                            Number* z_upper, Index m, Number* g, Number* lambda) {
  return FORWARD(GetIpoptCurrentIterate, FALSE, problem, scaled, n, x, z_lower, z_upper, m, g,
                 lambda);
}

Bool GetIpoptCurrentViolations(IpoptProblem problem, bool scaled, Index n, Number* x_below,
                               Number* x_above, Number* lower_complementarity,
                               Number* upper_complementarity, Number* lagrangian_gradient, Index m,
                               Number* g_violation, Number* g_complementarity) {
  return FORWARD(GetIpoptCurrentViolations, FALSE, problem, scaled, n, x_below, x_above,
                 lower_complementarity, upper_complementarity, lagrangian_gradient, m, g_violation,
                 g_complementarity);
}
