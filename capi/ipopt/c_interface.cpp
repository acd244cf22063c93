// Ipopt's C interface.
//
// Bool is int in programs built for Ipopt up to 3.13, and bool in later ones. This file uses int:
// the 0 or 1 that it passes and returns is right as either type.
#include <dlfcn.h>

#include "array_problem.hpp"

#define KEEL_IPOPT_INT_BOOL
#pragma GCC visibility push(default)
#include "IpStdCInterface.h"
#pragma GCC visibility pop

namespace {

// Whether a callback's result is true. A bool sets only the lowest byte of its register and leaves
// anything in the rest. An int fills it, and is known to be one when this library was preloaded in
// front of an Ipopt that lacks the functions of 3.14.
bool is_true(Bool result) {
  static const bool kIsInt = dlsym(RTLD_NEXT, "IpoptSolve") != nullptr &&
                             dlsym(RTLD_NEXT, "GetIpoptCurrentIterate") == nullptr;
  return (kIsInt ? result : result & 0xFF) != 0;
}

// The callbacks' types lack const. What they get is a copy, so writing to it harms no iterate.
double* writable(const double* values) { return const_cast<double*>(values); }

struct Callbacks {
  Eval_F_CB f;
  Eval_G_CB g;
  Eval_Grad_F_CB gradient;
  Eval_Jac_G_CB jacobian;
  Eval_H_CB hessian;
};

class CProblem final : public keel::ipopt::ArrayProblem {
 public:
  CProblem(const Shape& shape, const Callbacks& callbacks) : ArrayProblem(shape), call_(callbacks) {
    require_given(call_.f != nullptr, "eval_f");
    require_given(call_.gradient != nullptr, "eval_grad_f");
    require_given(shape.m == 0 || call_.g != nullptr, "eval_g");
    require_given(shape.m == 0 || call_.jacobian != nullptr, "eval_jac_g");
  }

  Intermediate_CB intermediate = nullptr;

 private:
  bool eval_f(int n, const double* x, bool new_x, double& f) override {
    return is_true(call_.f(n, writable(x), new_x, &f, user_));
  }
  bool eval_grad_f(int n, const double* x, bool new_x, double* gradient) override {
    return is_true(call_.gradient(n, writable(x), new_x, gradient, user_));
  }
  bool eval_g(int n, const double* x, bool new_x, int m, double* g) override {
    return is_true(call_.g(n, writable(x), new_x, m, g, user_));
  }
  bool eval_jac_g(int n, const double* x, bool new_x, int m, int count, int* rows, int* columns,
                  double* values) override {
    return is_true(call_.jacobian(n, writable(x), new_x, m, count, rows, columns, values, user_));
  }
  bool eval_h(int n, const double* x, bool new_x, double weight, int m, const double* lambda,
              bool new_lambda, int count, int* rows, int* columns, double* values) override {
    return call_.hessian != nullptr &&
           is_true(call_.hessian(n, writable(x), new_x, weight, m, writable(lambda), new_lambda,
                                 count, rows, columns, values, user_));
  }
  bool report_progress(const Progress& p) override {
    return intermediate == nullptr ||
           is_true(intermediate(p.mode, p.iteration, p.f, p.inf_pr, p.inf_du, p.mu, p.step_norm,
                                p.regularization, p.alpha_du, p.alpha_pr, p.trials, user_));
  }

  Callbacks call_;
};

CProblem* unwrap(IpoptProblem problem) { return reinterpret_cast<CProblem*>(problem); }

}  // namespace

extern "C" {

void GetIpoptVersion(int* major, int* minor, int* release) {
  if (major != nullptr) *major = IPOPT_VERSION_MAJOR;
  if (minor != nullptr) *minor = IPOPT_VERSION_MINOR;
  if (release != nullptr) *release = IPOPT_VERSION_RELEASE;
}

IpoptProblem CreateIpoptProblem(Index n, const Number* x_lower, const Number* x_upper, Index m,
                                const Number* g_lower, const Number* g_upper, Index jacobian_count,
                                Index hessian_count, Index index_base, Eval_F_CB f, Eval_G_CB g,
                                Eval_Grad_F_CB gradient, Eval_Jac_G_CB jacobian,
                                Eval_H_CB hessian) {
  const CProblem::Shape shape{n,       x_lower,        x_upper,       m,         g_lower,
                              g_upper, jacobian_count, hessian_count, index_base};
  return reinterpret_cast<IpoptProblem>(
      CProblem::create<CProblem>(shape, Callbacks{f, g, gradient, jacobian, hessian}));
}

void FreeIpoptProblem(IpoptProblem problem) {
  if (problem != nullptr) unwrap(problem)->release();
}

Bool AddIpoptStrOption(IpoptProblem problem, const char* name, const char* value) {
  return problem != nullptr && name != nullptr && value != nullptr &&
         unwrap(problem)->set_option(name, value);
}

Bool AddIpoptNumOption(IpoptProblem problem, const char* name, Number value) {
  return problem != nullptr && name != nullptr && unwrap(problem)->set_option(name, value);
}

Bool AddIpoptIntOption(IpoptProblem problem, const char* name, Index value) {
  return problem != nullptr && name != nullptr && unwrap(problem)->set_option(name, value);
}

Bool OpenIpoptOutputFile(IpoptProblem problem, const char* path, int print_level) {
  return problem != nullptr && path != nullptr && unwrap(problem)->open_output(path, print_level);
}

Bool SetIpoptProblemScaling(IpoptProblem problem, Number f_scale, const Number* x_scales,
                            const Number* g_scales) {
  return problem != nullptr && unwrap(problem)->set_scaling(f_scale, x_scales, g_scales);
}

Bool SetIntermediateCallback(IpoptProblem problem, Intermediate_CB callback) {
  if (problem != nullptr) unwrap(problem)->intermediate = callback;
  return problem != nullptr;
}

ApplicationReturnStatus IpoptSolve(IpoptProblem problem, Number* x, Number* g, Number* f,
                                   Number* lambda, Number* z_lower, Number* z_upper,
                                   UserDataPtr user) {
  if (problem == nullptr) return Invalid_Problem_Definition;
  return static_cast<ApplicationReturnStatus>(
      unwrap(problem)->solve({x, g, f, lambda, z_lower, z_upper}, user));
}

Bool GetIpoptCurrentIterate(IpoptProblem problem, bool scaled, Index n, Number* x, Number* z_lower,
                            Number* z_upper, Index m, Number* g, Number* lambda) {
  return problem != nullptr &&
         unwrap(problem)->current_iterate(scaled, n, x, z_lower, z_upper, m, g, lambda);
}

Bool GetIpoptCurrentViolations(IpoptProblem problem, bool scaled, Index n, Number* x_below,
                               Number* x_above, Number* lower_complementarity,
                               Number* upper_complementarity, Number* lagrangian_gradient, Index m,
                               Number* g_violation, Number* g_complementarity) {
  return problem != nullptr &&
         unwrap(problem)->current_violations(scaled, n, x_below, x_above, lower_complementarity,
                                             upper_complementarity, lagrangian_gradient, m,
                                             g_violation, g_complementarity);
}

}  // extern "C"
