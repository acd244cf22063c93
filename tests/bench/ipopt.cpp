#include "bench/ipopt.hpp"

#include <IpIpoptApplication.hpp>
#include <IpSolveStatistics.hpp>
#include <IpTNLP.hpp>

namespace keel::bench {
namespace {

// The first barrier parameter of a warm start, and its distance from the bounds: of ten pairs tried
// on the re-solve loop, the one with which Ipopt takes fewest iterations.
constexpr double kWarmBarrier = 1e-9;
constexpr double kWarmPush = 1e-4;

bool give_pattern(const test::Triplets& pattern, int* rows, int* columns) {
  std::ranges::copy(pattern.rows, rows);
  std::ranges::copy(pattern.columns, columns);
  return true;
}

bool finite(const double* values, int count) { return all_finite({values, std::size_t(count)}); }

class Adapter : public Ipopt::TNLP {
 public:
  Adapter(const test::TestProblem& problem, test::Result& result) : p_(problem), result_(result) {}

  bool get_nlp_info(int& n, int& m, int& jacobian, int& hessian, IndexStyleEnum& style) override {
    n = p_.n;
    m = p_.m;
    jacobian = p_.jacobian_pattern.size();
    hessian = p_.hessian_pattern.size();
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(int, double* lower, double* upper, int, double* row_lower,
                       double* row_upper) override {
    std::ranges::copy(p_.lower, lower);
    std::ranges::copy(p_.upper, upper);
    std::ranges::copy(p_.row_lower, row_lower);
    std::ranges::copy(p_.row_upper, row_upper);
    return true;
  }

  bool get_starting_point(int, bool, double* x, bool warm, double* z_lower, double* z_upper, int,
                          bool, double* y) override {
    std::ranges::copy(warm ? result_.x : p_.start, x);
    if (!warm) return true;
    std::ranges::copy(result_.y, y);
    std::ranges::copy(z_lower_, z_lower);
    std::ranges::copy(z_upper_, z_upper);
    return true;
  }

  bool eval_f(int, const double* x, bool, double& value) override {
    value = p_.objective(x);
    return std::isfinite(value);
  }

  bool eval_grad_f(int n, const double* x, bool, double* out) override {
    p_.gradient(x, out);
    return finite(out, n);
  }

  bool eval_g(int, const double* x, bool, int m, double* out) override {
    if (m > 0) p_.constraints(x, out);
    return finite(out, m);
  }

  bool eval_jac_g(int, const double* x, bool, int m, int count, int* rows, int* columns,
                  double* out) override {
    if (out == nullptr) return give_pattern(p_.jacobian_pattern, rows, columns);
    if (m > 0) p_.jacobian(x, out);
    return finite(out, count);
  }

  bool eval_h(int, const double* x, bool, double weight, int, const double* y, bool, int count,
              int* rows, int* columns, double* out) override {
    if (out == nullptr) return give_pattern(p_.hessian_pattern, rows, columns);
    p_.hessian(x, weight, y, out);
    return finite(out, count);
  }

  void finalize_solution(Ipopt::SolverReturn, int n, const double* x, const double* z_lower,
                         const double* z_upper, int m, const double*, const double* y, double,
                         const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) override {
    result_.x.assign(x, x + n);
    result_.y.assign(y, y + m);
    z_lower_.assign(z_lower, z_lower + n);
    z_upper_.assign(z_upper, z_upper + n);
    result_.z = z_upper_;
    axpy(-1, z_lower_, result_.z);
    if (!std::ranges::equal(p_.lower, p_.upper, std::not_equal_to())) price_fixed_variables();
  }

 private:
  // Ipopt 3.11 leaves their multipliers at zero.
  void price_fixed_variables() {
    Vector gradient(p_.n);
    Vector values(p_.jacobian_pattern.size());
    p_.gradient(result_.x.data(), gradient.data());
    if (p_.m > 0) p_.jacobian(result_.x.data(), values.data());
    for (Index k = 0; k < length(values); ++k) {
      gradient[p_.jacobian_pattern.columns[k]] +=
          values[k] * result_.y[p_.jacobian_pattern.rows[k]];
    }
    for (Index j = 0; j < p_.n; ++j) {
      if (p_.lower[j] == p_.upper[j]) result_.z[j] = -gradient[j];
    }
  }

  const test::TestProblem& p_;
  test::Result& result_;
  Vector z_lower_;
  Vector z_upper_;
};

}  // namespace

struct IpoptSolver::State {
  test::Result result;
  Ipopt::SmartPtr<Ipopt::TNLP> adapter;
  Ipopt::SmartPtr<Ipopt::IpoptApplication> application = IpoptApplicationFactory();
  bool warm = false;
};

IpoptSolver::IpoptSolver(const test::TestProblem& problem) : state_(std::make_unique<State>()) {
  state_->adapter = new Adapter(problem, state_->result);
  state_->application->Options()->SetIntegerValue("print_level", 0);
  state_->application->Options()->SetStringValue("sb", "yes");
  state_->application->Initialize(std::string());
}

IpoptSolver::~IpoptSolver() = default;

void IpoptSolver::start_warm() {
  const auto options = state_->application->Options();
  options->SetStringValue("warm_start_init_point", "yes");
  options->SetNumericValue("mu_init", kWarmBarrier);
  for (const char* name :
       {"warm_start_bound_push", "warm_start_slack_bound_push", "warm_start_mult_bound_push"}) {
    options->SetNumericValue(name, kWarmPush);
  }
  state_->warm = true;
}

const test::Result& IpoptSolver::solve() {
  Ipopt::IpoptApplication& application = *state_->application;
  const Ipopt::ApplicationReturnStatus status = state_->warm
                                                    ? application.ReOptimizeTNLP(state_->adapter)
                                                    : application.OptimizeTNLP(state_->adapter);
  test::Result& result = state_->result;
  result.status = KEEL_STALLED;
  if (status == Ipopt::Solve_Succeeded || status == Ipopt::Feasible_Point_Found) {
    result.status = KEEL_SOLVED;
  } else if (status == Ipopt::Solved_To_Acceptable_Level) {
    result.status = KEEL_ACCEPTABLE;
  }
  if (Ipopt::IsValid(application.Statistics())) {
    result.statistics["iterations"] = application.Statistics()->IterationCount();
  }
  return result;
}

}  // namespace keel::bench
