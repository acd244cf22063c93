#include "array_problem.hpp"

#include <stdexcept>

#include "log.hpp"

namespace keel::ipopt {
namespace {

// `body` returns whether it succeeded.
template <class Body>
bool without_exceptions(Body body) noexcept {
  try {
    return body();
  } catch (...) {
    return false;
  }
}

void require_at_least(int least, int value, const char* what) {
  if (value >= least) return;
  throw std::invalid_argument(text(what, " is ", value, ", but must be at least ", least));
}

std::vector<double> copy_of(const double* values, int count) {
  return values == nullptr ? std::vector<double>() : std::vector<double>(values, values + count);
}

void copy_if_both(const double* from, int count, double* to) {
  if (from != nullptr && to != nullptr) std::copy_n(from, count, to);
}

}  // namespace

ArrayProblem::ArrayProblem(const Shape& shape)
    : n_(shape.n),
      m_(shape.m),
      jacobian_count_(shape.jacobian_count),
      hessian_count_(shape.hessian_count),
      index_base_(shape.index_base) {
  require_at_least(1, n_, "the number of variables");
  require_at_least(0, m_, "the number of constraints");
  require_at_least(0, jacobian_count_, "the number of entries of the Jacobian");
  require_at_least(0, hessian_count_, "the number of entries of the Hessian");
  if (m_ == 0 && jacobian_count_ > 0) {
    throw std::invalid_argument("the Jacobian has entries, but there are no constraints");
  }
  if (index_base_ != 0 && index_base_ != 1) {
    throw std::invalid_argument(text("the index style is ", index_base_, ", but must be 0 or 1"));
  }
  require_given(shape.x_lower != nullptr && shape.x_upper != nullptr, "an array of bounds on x");
  require_given(m_ == 0 || (shape.g_lower != nullptr && shape.g_upper != nullptr),
                "an array of bounds on g");
  x_lower_ = copy_of(shape.x_lower, n_);
  x_upper_ = copy_of(shape.x_upper, n_);
  g_lower_ = copy_of(shape.g_lower, m_);
  g_upper_ = copy_of(shape.g_upper, m_);
}

void ArrayProblem::require_given(bool given, const char* what) {
  if (!given) throw std::invalid_argument(text(what, " is null"));
}

void ArrayProblem::release() noexcept {
  if (ReleaseRef(nullptr) == 0) delete this;
}

bool ArrayProblem::set_option(std::string_view name, std::string_view value) noexcept {
  return without_exceptions([&] {
    return application_.Options()->SetStringValue(std::string(name), std::string(value));
  });
}

bool ArrayProblem::set_option(std::string_view name, double value) noexcept {
  return without_exceptions(
      [&] { return application_.Options()->SetNumericValue(std::string(name), value); });
}

bool ArrayProblem::set_option(std::string_view name, int value) noexcept {
  return without_exceptions(
      [&] { return application_.Options()->SetIntegerValue(std::string(name), value); });
}

bool ArrayProblem::open_output(std::string_view path, int level) noexcept {
  const auto known = static_cast<Ipopt::EJournalLevel>(std::clamp<int>(level, 0, Ipopt::J_ALL));
  return without_exceptions([&] { return application_.OpenOutputFile(std::string(path), known); });
}

bool ArrayProblem::set_scaling(double objective, const double* x_scales,
                               const double* g_scales) noexcept {
  return without_exceptions([&] {
    x_scales_ = copy_of(x_scales, n_);
    g_scales_ = copy_of(g_scales, m_);
    objective_scale_ = objective;
    return true;
  });
}

int ArrayProblem::solve(const Results& results, void* user, void* more_user) noexcept {
  const Ipopt::SmartPtr<TNLP> self = this;
  int status = Ipopt::Insufficient_Memory;  // if even reporting a failure throws
  without_exceptions([&] {
    if (results.x == nullptr || results_ != nullptr) {
      write_line(*application_.Jnlst(), Ipopt::J_ERROR, "Keel: cannot solve: ",
                 results.x == nullptr ? "x is null" : "this problem is being solved already");
      status = Ipopt::Invalid_Problem_Definition;
      return false;
    }
    results_ = &results;
    user_ = user;
    more_user_ = more_user;
    const Ipopt::ApplicationReturnStatus read = application_.Initialize();
    status = read == Ipopt::Solve_Succeeded ? application_.OptimizeTNLP(self) : read;
    return true;
  });
  if (results_ == &results) {
    results_ = nullptr;
    current_ = nullptr;
  }
  return status;
}

bool ArrayProblem::current_iterate(bool scaled, int n, double* x, double* z_lower, double* z_upper,
                                   int m, double* g, double* lambda) const noexcept {
  return without_exceptions([&] {
    return get_curr_iterate(current_, nullptr, scaled, n, x, z_lower, z_upper, m, g, lambda);
  });
}

bool ArrayProblem::current_violations(bool scaled, int n, double* x_below, double* x_above,
                                      double* lower_complementarity, double* upper_complementarity,
                                      double* lagrangian_gradient, int m, double* g_violation,
                                      double* g_complementarity) const noexcept {
  return without_exceptions([&] {
    return get_curr_violations(current_, nullptr, scaled, n, x_below, x_above,
                               lower_complementarity, upper_complementarity, lagrangian_gradient, m,
                               g_violation, g_complementarity);
  });
}

bool ArrayProblem::get_nlp_info(int& n, int& m, int& jacobian_count, int& hessian_count,
                                IndexStyleEnum& index_style) {
  n = n_;
  m = m_;
  jacobian_count = jacobian_count_;
  hessian_count = hessian_count_;
  index_style = index_base_ == 0 ? C_STYLE : FORTRAN_STYLE;
  return true;
}

bool ArrayProblem::get_bounds_info(int /*n*/, double* x_lower, double* x_upper, int /*m*/,
                                   double* g_lower, double* g_upper) {
  std::ranges::copy(x_lower_, x_lower);
  std::ranges::copy(x_upper_, x_upper);
  std::ranges::copy(g_lower_, g_lower);
  std::ranges::copy(g_upper_, g_upper);
  return true;
}

// Multipliers that the program does not give start at 0.
bool ArrayProblem::get_starting_point(int n, bool /*want_x*/, double* x, bool want_z,
                                      double* z_lower, double* z_upper, int m, bool want_lambda,
                                      double* lambda) {
  copy_if_both(results_->x, n, x);
  if (want_z) {
    copy_if_both(results_->z_lower, n, z_lower);
    copy_if_both(results_->z_upper, n, z_upper);
  }
  if (want_lambda) copy_if_both(results_->lambda, m, lambda);
  return true;
}

bool ArrayProblem::get_scaling_parameters(double& f_scale, bool& scales_x, int /*n*/,
                                          double* x_scales, bool& scales_g, int /*m*/,
                                          double* g_scales) {
  f_scale = objective_scale_;
  scales_x = !x_scales_.empty();
  scales_g = !g_scales_.empty();
  std::ranges::copy(x_scales_, x_scales);
  std::ranges::copy(g_scales_, g_scales);
  return true;
}

bool ArrayProblem::intermediate_callback(Ipopt::AlgorithmMode mode, int iteration, double f,
                                         double inf_pr, double inf_du, double mu, double step_norm,
                                         double regularization, double alpha_du, double alpha_pr,
                                         int trials, const Ipopt::IpoptData* data,
                                         Ipopt::IpoptCalculatedQuantities* /*quantities*/) {
  current_ = data;
  const bool go_on = report_progress({mode, iteration, f, inf_pr, inf_du, mu, step_norm,
                                      regularization, alpha_du, alpha_pr, trials});
  current_ = nullptr;
  return go_on;
}

void ArrayProblem::finalize_solution(Ipopt::SolverReturn /*status*/, int n, const double* x,
                                     const double* z_lower, const double* z_upper, int m,
                                     const double* g, const double* lambda, double f,
                                     const Ipopt::IpoptData* /*data*/,
                                     Ipopt::IpoptCalculatedQuantities* /*quantities*/) {
  copy_if_both(x, n, results_->x);
  copy_if_both(z_lower, n, results_->z_lower);
  copy_if_both(z_upper, n, results_->z_upper);
  copy_if_both(g, m, results_->g);
  copy_if_both(lambda, m, results_->lambda);
  copy_if_both(&f, 1, results_->f);
}

}  // namespace keel::ipopt
