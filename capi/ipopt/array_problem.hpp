// What the C and Fortran interfaces share: a TNLP whose bounds, start and results are plain arrays,
// with the application that solves it. No member lets an exception out.
#pragma once

#include <string_view>
#include <vector>

#include "IpIpoptApplication.hpp"

namespace keel::ipopt {

class ArrayProblem : public Ipopt::TNLP {
 public:
  struct Shape {
    int n;
    const double *x_lower, *x_upper;
    int m;
    const double *g_lower, *g_upper;
    int jacobian_count, hessian_count, index_base;
  };

  // Any but x may be null.
  struct Results {
    double *x, *g, *f, *lambda, *z_lower, *z_upper;
  };

  // Throws std::invalid_argument, naming the cause.
  explicit ArrayProblem(const Shape& shape);

  // A new Problem that the caller owns, or else null, with the cause on standard error.
  template <class Problem, class... Arguments>
  static Problem* create(const Arguments&... arguments) noexcept {
    try {
      auto* problem = new Problem(arguments...);
      problem->AddRef(nullptr);
      return problem;
    } catch (const std::exception& error) {
      std::fprintf(stderr, "Keel: cannot create the problem: %s\n", error.what());
      return nullptr;
    }
  }

  // From inside a callback, the problem lives on until its solve returns.
  void release() noexcept;

  bool set_option(std::string_view name, std::string_view value) noexcept;
  bool set_option(std::string_view name, double value) noexcept;
  bool set_option(std::string_view name, int value) noexcept;
  bool open_output(std::string_view path, int level) noexcept;
  bool set_scaling(double objective, const double* x_scales, const double* g_scales) noexcept;

  // `user` is the program's data for the callbacks: one pointer in C, and two in Fortran.
  int solve(const Results& results, void* user, void* more_user = nullptr) noexcept;

  // These work inside report_progress only.
  bool current_iterate(bool scaled, int n, double* x, double* z_lower, double* z_upper, int m,
                       double* g, double* lambda) const noexcept;
  bool current_violations(bool scaled, int n, double* x_below, double* x_above,
                          double* lower_complementarity, double* upper_complementarity,
                          double* lagrangian_gradient, int m, double* g_violation,
                          double* g_complementarity) const noexcept;

 protected:
  // The arguments of the intermediate callback.
  struct Progress {
    int mode, iteration;
    double f, inf_pr, inf_du, mu, step_norm, regularization, alpha_du, alpha_pr;
    int trials;
  };

  // False stops the solve.
  virtual bool report_progress(const Progress& progress) = 0;

  // Throws std::invalid_argument that says "`what` is null", unless `given`.
  static void require_given(bool given, const char* what);

  void* user_ = nullptr;
  void* more_user_ = nullptr;

 private:
  bool get_nlp_info(int& n, int& m, int& jacobian_count, int& hessian_count,
                    IndexStyleEnum& index_style) override;
  bool get_bounds_info(int n, double* x_lower, double* x_upper, int m, double* g_lower,
                       double* g_upper) override;
  bool get_starting_point(int n, bool want_x, double* x, bool want_z, double* z_lower,
                          double* z_upper, int m, bool want_lambda, double* lambda) override;
  bool get_scaling_parameters(double& f_scale, bool& scales_x, int n, double* x_scales,
                              bool& scales_g, int m, double* g_scales) override;
  bool intermediate_callback(Ipopt::AlgorithmMode mode, int iteration, double f, double inf_pr,
                             double inf_du, double mu, double step_norm, double regularization,
                             double alpha_du, double alpha_pr, int trials,
                             const Ipopt::IpoptData* data,
                             Ipopt::IpoptCalculatedQuantities* quantities) override;
  void finalize_solution(Ipopt::SolverReturn status, int n, const double* x, const double* z_lower,
                         const double* z_upper, int m, const double* g, const double* lambda,
                         double f, const Ipopt::IpoptData* data,
                         Ipopt::IpoptCalculatedQuantities* quantities) override;

  int n_, m_, jacobian_count_, hessian_count_, index_base_;
  std::vector<double> x_lower_, x_upper_, g_lower_, g_upper_, x_scales_, g_scales_;
  double objective_scale_ = 1;
  Ipopt::IpoptApplication application_;
  const Results* results_ = nullptr;           // of the running solve
  const Ipopt::IpoptData* current_ = nullptr;  // inside report_progress
};

}  // namespace keel::ipopt
