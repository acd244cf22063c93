// A program for Ipopt's C++ interface, of any version. It prints a line for each way of finding the
// lowest hanging position of a chain whose ends are held and whose links may go slack.
#include <cstdio>
#include <stdexcept>
#include <vector>

namespace Ipopt {
class IpoptApplication;  // headers of programs often declare it ahead
}

#include <coin/IpSolveStatistics.hpp>

#include "IpIpoptApplication.hpp"
#include "IpTNLP.hpp"

using Ipopt::Index;
using Ipopt::Number;
using Ipopt::SmartPtr;

// Joint k is at (x[2k], x[2k + 1]). The ends are at (0, 0) and (2, 0), and the floor is solid.
class Chain : public Ipopt::TNLP {
 public:
  enum { kJoints = 3, kN = 2 * kJoints, kM = kJoints + 1 };

  Number floor = -1;
  Number sign = 1;
  Index stop_at = -1;
  bool throws = false;
  Ipopt::SolverReturn ending = Ipopt::INTERNAL_ERROR;
  std::vector<Number> x, z_lower, z_upper, lambda;

  bool get_nlp_info(Index& n, Index& m, Index& jacobian_count, Index& hessian_count,
                    IndexStyleEnum& style) override {
    n = kN;
    m = kM;
    jacobian_count = 2 * kN;
    hessian_count = 2 * kN - 2;
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(Index n, Number* x_lower, Number* x_upper, Index m, Number* g_lower,
                       Number* g_upper) override {
    for (Index j = 0; j < n; ++j) {
      x_lower[j] = j % 2 == 1 ? floor : -1e19;
      x_upper[j] = j == 0 ? 0.25 : 1e19;
    }
    for (Index i = 0; i < m; ++i) {
      g_lower[i] = i == 0 ? 0.64 : -1e19;
      g_upper[i] = 0.64;
    }
    return true;
  }

  bool get_starting_point(Index n, bool /*want_x*/, Number* start, bool want_z, Number* lower,
                          Number* upper, Index /*m*/, bool want_lambda, Number* y) override {
    for (Index j = 0; j < n; ++j) start[j] = want_z ? x[j] : j % 2 == 0 ? 0.2 + 0.3 * j : -0.5;
    if (want_z) std::copy(z_lower.begin(), z_lower.end(), lower);
    if (want_z) std::copy(z_upper.begin(), z_upper.end(), upper);
    if (want_lambda) std::copy(lambda.begin(), lambda.end(), y);
    return true;
  }

  bool get_scaling_parameters(Number& f_scale, bool& scales_x, Index n, Number* x_scales,
                              bool& scales_g, Index /*m*/, Number* /*g_scales*/) override {
    f_scale = 3 * sign;
    scales_x = true;
    scales_g = false;
    std::fill(x_scales, x_scales + n, 2.0);
    return true;
  }

  // Gravity, and a weak pull towards the left that makes the answer unique.
  bool eval_f(Index n, const Number* at, bool /*new_x*/, Number& f) override {
    if (throws) throw std::runtime_error("from the model");
    f = 0;
    for (Index j = 0; j < n; ++j) f += slope(j) * at[j];
    return true;
  }

  bool eval_grad_f(Index n, const Number* /*at*/, bool /*new_x*/, Number* gradient) override {
    for (Index j = 0; j < n; ++j) gradient[j] = slope(j);
    return true;
  }

  bool eval_g(Index /*n*/, const Number* at, bool /*new_x*/, Index m, Number* g) override {
    for (Index i = 0; i < m; ++i) {
      g[i] = link(at, i, 0) * link(at, i, 0) + link(at, i, 1) * link(at, i, 1);
    }
    return true;
  }

  bool eval_jac_g(Index n, const Number* at, bool /*new_x*/, Index /*m*/, Index /*count*/,
                  Index* rows, Index* columns, Number* values) override {
    for (Index k = 0; k < 2 * n; ++k) {
      const Index j = k / 2;
      const Index i = j / 2 + k % 2;
      if (values != nullptr) {
        values[k] = (k % 2 == 0 ? 2 : -2) * link(at, i, j % 2);
      } else {
        rows[k] = i;
        columns[k] = j;
      }
    }
    return true;
  }

  // The upper triangle.
  bool eval_h(Index n, const Number* /*at*/, bool /*new_x*/, Number /*weight*/, Index /*m*/,
              const Number* y, bool /*new_lambda*/, Index count, Index* rows, Index* columns,
              Number* values) override {
    for (Index k = 0; k < count; ++k) {
      const Index j = k % n;
      if (values != nullptr) {
        values[k] = k < n ? 2 * (y[j / 2] + y[j / 2 + 1]) : -2 * y[j / 2 + 1];
      } else {
        rows[k] = j;
        columns[k] = k < n ? j : j + 2;
      }
    }
    return true;
  }

  bool intermediate_callback(Ipopt::AlgorithmMode, Index iteration, Number, Number, Number, Number,
                             Number, Number, Number, Number, Index, const Ipopt::IpoptData*,
                             Ipopt::IpoptCalculatedQuantities*) override {
    return iteration != stop_at;
  }

  void finalize_solution(Ipopt::SolverReturn status, Index n, const Number* at, const Number* lower,
                         const Number* upper, Index m, const Number* /*g*/, const Number* y,
                         Number /*f*/, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override {
    ending = status;
    x.assign(at, at + n);
    z_lower.assign(lower, lower + n);
    z_upper.assign(upper, upper + n);
    lambda.assign(y, y + m);
  }

 private:
  Number slope(Index j) const { return sign * (j % 2 == 1 ? 1 : -0.1); }

  // One coordinate of link i, from its left end to its right.
  static Number link(const Number* at, Index i, Index axis) {
    const Number right = i < kJoints ? at[2 * i + axis] : axis == 0 ? 2 : 0;
    return right - (i > 0 ? at[2 * i - 2 + axis] : 0);
  }
};

static void print(const char* name, Ipopt::ApplicationReturnStatus status, const Chain& chain,
                  Ipopt::IpoptApplication& application) {
  std::printf("result %s %d", name, status);
  if (status == Ipopt::Solve_Succeeded && chain.ending == Ipopt::SUCCESS) {
    for (const std::vector<Number>* part :
         {&chain.x, &chain.lambda, &chain.z_lower, &chain.z_upper}) {
      for (const Number value : *part) std::printf(" %.12g", value);
    }
    std::printf(" %.12g", application.Statistics()->FinalObjective());
  }
  if (status == Ipopt::User_Requested_Stop && chain.ending == Ipopt::USER_REQUESTED_STOP) {
    std::printf(" %d", application.Statistics()->IterationCount());
  }
  std::printf("\n");
}

int main() {
  const SmartPtr<Chain> chain = new Chain;
  const SmartPtr<Ipopt::TNLP> problem = GetRawPtr(chain);
  const SmartPtr<Ipopt::IpoptApplication> application = IpoptApplicationFactory();
  const SmartPtr<Ipopt::OptionsList> options = application->Options();
  options->SetIntegerValue("print_level", Ipopt::J_NONE);
  options->SetStringValue("sb", "yes");
  options->SetNumericValue("tol", 1e-9);
  if (application->Initialize() != Ipopt::Solve_Succeeded) return 1;
  print("plain", application->OptimizeTNLP(problem), *chain, *application);

  chain->floor = -0.95;
  options->SetStringValue("warm_start_init_point", "yes");
  print("warm", application->ReOptimizeTNLP(problem), *chain, *application);
  options->SetStringValue("warm_start_init_point", "no");

  chain->sign = -1;
  options->SetStringValue("nlp_scaling_method", "user-scaling");
  print("maximized", application->OptimizeTNLP(problem), *chain, *application);

  chain->stop_at = 2;
  print("stopped", application->OptimizeTNLP(problem), *chain, *application);

  chain->throws = true;
  application->RethrowNonIpoptException(false);
  print("throws", application->OptimizeTNLP(problem), *chain, *application);

  Number mu = 0;
  Index limit = 0;
  const bool mu_set = options->GetNumericValue("mu_init", mu, "");
  options->SetIntegerValue("max_iter", 40, false);
  options->SetIntegerValue("max_iter", 50);
  const bool limit_set = options->GetIntegerValue("max_iter", limit, "");
  std::printf("result options %d %g %d %d\n", mu_set, mu, limit_set, limit);
}
