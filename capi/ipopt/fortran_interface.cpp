// Ipopt's Fortran 77 interface, in gfortran's convention: names in lower case with an underscore,
// arguments by reference, and the lengths of strings last. A result or IERR of 0 means success.
#include "array_problem.hpp"

namespace {

// IDAT and DAT, the program's own arrays, come before the last argument of each subroutine.
using EvalF = void(const int* n, const double* x, const int* new_x, double* out, void*, void*,
                   int* error);
using EvalG = void(const int* n, const double* x, const int* new_x, const int* m, double* g, void*,
                   void*, int* error);
using EvalJacobian = void(const int* task, const int* n, const double* x, const int* new_x,
                          const int* m, const int* count, int* rows, int* columns, double* values,
                          void*, void*, int* error);
using EvalHessian = void(const int* task, const int* n, const double* x, const int* new_x,
                         const double* weight, const int* m, const double* lambda,
                         const int* new_lambda, const int* count, int* rows, int* columns,
                         double* values, void*, void*, int* error);
using Watch = void(const int* mode, const int* iteration, const double* f, const double* inf_pr,
                   const double* inf_du, const double* mu, const double* step_norm,
                   const double* regularization, const double* alpha_du, const double* alpha_pr,
                   const int* trials, void*, void*, int* stop);

struct Subroutines {
  EvalF* f;
  EvalG* g;
  EvalF* gradient;
  EvalJacobian* jacobian;
  EvalHessian* hessian;
};

class FortranProblem final : public keel::ipopt::ArrayProblem {
 public:
  FortranProblem(const Shape& shape, const Subroutines& subroutines)
      : ArrayProblem(shape), call_(subroutines) {}

  Watch* watch = nullptr;

 private:
  // Scalars are passed as pointers to copies, flags as integers, and arrays as they are.
  template <class Subroutine, class... Arguments>
  bool call(Subroutine* subroutine, Arguments... arguments) const {
    int error = 0;
    subroutine(by_reference(arguments)..., user_, more_user_, &error);
    return error == 0;
  }
  template <class T>
  static auto by_reference(T& argument) {
    if constexpr (std::is_pointer_v<T>) {
      return argument;
    } else {
      return &argument;
    }
  }

  // TASK is 0 for the pattern and 1 for the values.
  static int task(const double* values) { return values == nullptr ? 0 : 1; }

  bool eval_f(int n, const double* x, bool new_x, double& f) override {
    return call(call_.f, n, x, int{new_x}, &f);
  }
  bool eval_grad_f(int n, const double* x, bool new_x, double* gradient) override {
    return call(call_.gradient, n, x, int{new_x}, gradient);
  }
  bool eval_g(int n, const double* x, bool new_x, int m, double* g) override {
    return call(call_.g, n, x, int{new_x}, m, g);
  }
  bool eval_jac_g(int n, const double* x, bool new_x, int m, int count, int* rows, int* columns,
                  double* values) override {
    return call(call_.jacobian, task(values), n, x, int{new_x}, m, count, rows, columns, values);
  }
  bool eval_h(int n, const double* x, bool new_x, double weight, int m, const double* lambda,
              bool new_lambda, int count, int* rows, int* columns, double* values) override {
    return call(call_.hessian, task(values), n, x, int{new_x}, weight, m, lambda, int{new_lambda},
                count, rows, columns, values);
  }
  bool report_progress(const Progress& p) override {
    return watch == nullptr ||
           call(watch, p.mode, p.iteration, p.f, p.inf_pr, p.inf_du, p.mu, p.step_norm,
                p.regularization, p.alpha_du, p.alpha_pr, p.trials);
  }

  Subroutines call_;
};

// The program keeps the handle in an INTEGER*8.
using Handle = void*;

FortranProblem* problem_of(const Handle* handle) { return static_cast<FortranProblem*>(*handle); }

// Compilers pass a length as int or as size_t. The lower half of the register holds it either way.
std::string_view unpadded(const char* letters, int length) {
  const std::string_view padded(letters, length);
  return padded.substr(0, padded.find_last_not_of(' ') + 1);
}

// Runs `body` on the problem, if there is one.
template <class Body>
int error_code(const Handle* handle, Body body) {
  return *handle != nullptr && body(*problem_of(handle)) ? 0 : 1;
}

double* if_wanted(const int* wanted, double* values) { return *wanted != 0 ? values : nullptr; }

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

Handle ipcreate_(const int* n, const double* x_lower, const double* x_upper, const int* m,
                 const double* g_lower, const double* g_upper, const int* jacobian_count,
                 const int* hessian_count, const int* index_base, EvalF* f, EvalG* g,
                 EvalF* gradient, EvalJacobian* jacobian, EvalHessian* hessian) {
  const FortranProblem::Shape shape{*n,      x_lower,         x_upper,        *m,         g_lower,
                                    g_upper, *jacobian_count, *hessian_count, *index_base};
  return FortranProblem::create<FortranProblem>(shape,
                                                Subroutines{f, g, gradient, jacobian, hessian});
}

void ipfree_(Handle* handle) {
  if (*handle != nullptr) problem_of(handle)->release();
  *handle = nullptr;
}

int ipsolve_(const Handle* handle, double* x, double* g, double* f, double* lambda, double* z_lower,
             double* z_upper, int* integer_data, double* real_data) {
  if (*handle == nullptr) return Ipopt::Invalid_Problem_Definition;
  return problem_of(handle)->solve({x, g, f, lambda, z_lower, z_upper}, integer_data, real_data);
}

int ipaddstroption_(const Handle* handle, const char* name, const char* value, int name_length,
                    int value_length) {
  return error_code(handle, [&](FortranProblem& problem) {
    return problem.set_option(unpadded(name, name_length), unpadded(value, value_length));
  });
}

int ipaddnumoption_(const Handle* handle, const char* name, const double* value, int length) {
  return error_code(handle, [&](FortranProblem& problem) {
    return problem.set_option(unpadded(name, length), *value);
  });
}

int ipaddintoption_(const Handle* handle, const char* name, const int* value, int length) {
  return error_code(handle, [&](FortranProblem& problem) {
    return problem.set_option(unpadded(name, length), *value);
  });
}

int ipopenoutputfile_(const Handle* handle, const char* path, const int* level, int length) {
  return error_code(handle, [&](FortranProblem& problem) {
    return problem.open_output(unpadded(path, length), *level);
  });
}

int ipsetproblemscaling_(const Handle* handle, const double* f_scale, const double* x_scales,
                         const double* g_scales) {
  return error_code(handle, [&](FortranProblem& problem) {
    return problem.set_scaling(*f_scale, x_scales, g_scales);
  });
}

void ipsetcallback_(const Handle* handle, Watch* watch) {
  if (*handle != nullptr) problem_of(handle)->watch = watch;
}

void ipunsetcallback_(const Handle* handle) { ipsetcallback_(handle, nullptr); }

int ipgetcurriterate_(const Handle* handle, const int* scaled, const int* want_x, const int* want_z,
                      const int* want_g, const int* want_lambda, const int* n, double* x,
                      double* z_lower, double* z_upper, const int* m, double* g, double* lambda) {
  return error_code(handle, [&](FortranProblem& problem) {
    return problem.current_iterate(*scaled != 0, *n, if_wanted(want_x, x),
                                   if_wanted(want_z, z_lower), if_wanted(want_z, z_upper), *m,
                                   if_wanted(want_g, g), if_wanted(want_lambda, lambda));
  });
}

int ipgetcurrviolations_(const Handle* handle, const int* scaled, const int* want_bounds,
                         const int* want_complementarity, const int* want_gradient,
                         const int* want_g, const int* n, double* x_below, double* x_above,
                         double* lower_complementarity, double* upper_complementarity,
                         double* lagrangian_gradient, const int* m, double* g_violation,
                         double* g_complementarity) {
  return error_code(handle, [&](FortranProblem& problem) {
    return problem.current_violations(
        *scaled != 0, *n, if_wanted(want_bounds, x_below), if_wanted(want_bounds, x_above),
        if_wanted(want_complementarity, lower_complementarity),
        if_wanted(want_complementarity, upper_complementarity),
        if_wanted(want_gradient, lagrangian_gradient), *m, if_wanted(want_g, g_violation),
        if_wanted(want_complementarity, g_complementarity));
  });
}

}  // extern "C"
#pragma GCC visibility pop
