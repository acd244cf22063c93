// Solves a TestProblem through the C ABI, and checks the answer without the library's help:
//
//     const Result result = solve(hs(71), "method=pdsqp tol=1e-6");
//     EXPECT_EQ(fault(hs(71), result), "");
//     EXPECT_LE(result["iterations"], 10);
#pragma once

#include <map>
#include <memory>

#include "problems/test_problem.hpp"

namespace keel::test {

// What the solver is given.
enum class Form {
  kMatrices,
  kNoHessian,
  kNoDerivatives,      // values and the Jacobian's pattern
  kValuesOnly,         // not even the pattern
  kProducts,           // gradient, J v, J' v, H v, and the preconditioner if there is one
  kProductsNoHessian,  // the same without H v
};

enum class Call {
  kObjective,
  kGradient,
  kConstraints,
  kJacobian,
  kHessian,
  kJacobianProduct,
  kTransposedProduct,
  kHessianProduct,
  kPreconditioner,
};

struct Result {
  int status = KEEL_ERROR_STATE;
  Vector x;  // empty after an error, like y and z
  Vector y;
  Vector z;
  std::string message;
  std::string method;
  std::string log;  // what print_level let through
  std::map<std::string, double> statistics;
  bool by_differences = false;  // which cannot move a fixed variable to find its multiplier

  double operator[](const std::string& statistic) const { return statistics.at(statistic); }
};

// A handle loaded with a problem. A call that the library refuses throws std::runtime_error.
class Harness {
 public:
  explicit Harness(TestProblem problem, const std::string& options = "",
                   Form form = Form::kMatrices);
  Harness(const Harness&) = delete;
  Harness& operator=(const Harness&) = delete;

  keel_solver* handle() const { return handle_.get(); }
  keel_solver* release() { return handle_.release(); }

  // After changing its bounds, call send_bounds().
  TestProblem& problem() { return problem_; }
  void send_bounds();

  void set(const std::string& options);  // "name=value name=value"
  void set_start(const Vector& x, const Vector& y = {}, const Vector& z = {});  // empty: unchanged

  Result solve();

  // If set, runs at the end of each model callback, may change its output, and gives its return
  // value. Unless this or the problem does, callbacks allocate nothing.
  std::function<int(Call call, View x, Span out)> intercept;

 private:
  struct Callbacks;

  // A matrix whose products are wanted, and the arguments it was formed for.
  struct Formed {
    Vector values;
    Vector arguments;

    // Records x, y and the weight, and says whether they differ from the last.
    bool stale(View x, View y = {}, double weight = 0);
  };

  void load();
  void require(int code) const;

  TestProblem problem_;
  Form form_;
  std::string log_;
  Formed jacobian_;
  Formed hessian_;
  std::unique_ptr<keel_solver, void (*)(keel_solver*)> handle_{nullptr, keel_destroy};
};

Result solve(const TestProblem& problem, const std::string& options = "",
             Form form = Form::kMatrices);

// The optimality conditions at a result, from the problem's own functions.
struct KktErrors {
  double violation = 0;        // of rows and bounds, beyond the rounding of the bound
  double stationarity = 0;     // |g + J'y + z| over max(1, |g|, |J|'|y| / 1000)
  double complementarity = 0;  // a multiplier times min(1, distance to its bound), over the same

  double worst() const { return std::max({violation, stationarity, complementarity}); }
};

KktErrors kkt_errors(const TestProblem& problem, const Result& result);

// What is wrong with a result, or "" if nothing is. The status must be the expected one. A
// solution must meet the conditions within `tolerance`, and match the known objective within 10
// times that, relative to max(1, |f|), and the known x within 100 times that, relative to max(1,
// its distance from the start).
std::string fault(const TestProblem& problem, const Result& result, double tolerance = 1e-6);

}  // namespace keel::test
