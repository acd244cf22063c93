// The fixture of the tests that hold for every method, in every form of model it takes.
#pragma once

#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/problems.hpp"
#include "support/contains.hpp"

namespace keel::test {

struct Route {
  const char* name;
  const char* options;
  Form form = Form::kMatrices;
  bool takes_bounds = true;
};

inline constexpr Route kRoutes[] = {
    {"auto", ""},
    {"auto_lbfgs", "", Form::kNoHessian},
    {"auto_differences", "", Form::kNoDerivatives},
    {"auto_products", "", Form::kProducts, false},
    {"regsqp", "method=regsqp"},
    {"regsqp_krylov", "method=regsqp", Form::kProducts},
    {"regsqp_iterative", "method=regsqp linear_solver=iterative", Form::kProductsNoHessian, false},
    {"fletcher", "method=fletcher", Form::kMatrices, false},
    {"fletcher_products", "method=fletcher", Form::kProducts, false},
    {"pdsqp", "method=pdsqp"},
    {"pdbcl", "method=pdbcl"},
    {"pdbcl_products", "method=pdbcl", Form::kProducts},
    {"pdlcl", "method=pdlcl"},
    {"s2qp", "method=s2qp"},
    {"ssqp_ir", "method=ssqp_ir"},
};

// These keep the contract of the ABI, but their rules depend on the units of the model.
inline constexpr Route kPublishedRoutes[] = {
    {"regsqp_paper", "method=regsqp regsqp_globalization=paper", Form::kMatrices, false},
    {"regsqp_paper_products", "method=regsqp regsqp_globalization=paper", Form::kProductsNoHessian,
     false},
};

inline void PrintTo(const Route& route, std::ostream* out) { *out << route.name; }

class EveryMethod : public testing::TestWithParam<Route> {
 protected:
  static bool takes_bounds() { return GetParam().takes_bounds; }

  // Solved in a few iterations, and with every callback the route can use.
  static TestProblem small() {
    if (takes_bounds()) return hs(71);
    TestProblem problem = hs(40);
    problem.preconditioner = [m = problem.m](const double*, const double* v, double* out) {
      std::copy_n(v, m, out);
    };
    return problem;
  }

  static TestProblem sparse() {
    return takes_bounds() ? oscillator_control(12) : pde_control(2, 4, false);
  }

  static Harness load(const TestProblem& problem, const std::string& options = "") {
    return Harness(problem, GetParam().options + (" tol=1e-7 " + options), GetParam().form);
  }
};

// Equal bit for bit, in the point and in the work done.
inline testing::AssertionResult identical(const Result& a, const Result& b) {
  if (a.status == b.status && a.x == b.x && a.y == b.y && a.z == b.z &&
      a["iterations"] == b["iterations"] && a["objective_evals"] == b["objective_evals"]) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << a["iterations"] << " iterations, " << a["objective_evals"] << " evaluations, "
         << a.message << "\nagainst " << b["iterations"] << ", " << b["objective_evals"] << ", "
         << b.message;
}

inline bool within_bounds(const TestProblem& problem, View x) {
  for (Index j = 0; j < problem.n; ++j) {
    if (!std::isfinite(x[j]) || x[j] < problem.lower[j] || x[j] > problem.upper[j]) return false;
  }
  return true;
}

inline double statistic(const keel_solver* solver, const char* name) {
  double value = kNaN;
  EXPECT_EQ(keel_get_statistic(solver, name, &value), KEEL_OK) << name;
  return value;
}

// Makes a lambda the iteration callback. It must outlive the solves.
template <class Action>
void on_iteration(keel_solver* solver, Action& action) {
  const auto call = [](const keel_solver*, void* user) { return (*static_cast<Action*>(user))(); };
  ASSERT_EQ(keel_set_iteration_callback(solver, call, &action), KEEL_OK);
}

}  // namespace keel::test
