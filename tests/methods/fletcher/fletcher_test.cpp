#include <gtest/gtest.h>

#include <iostream>

#include "methods/fletcher/control.hpp"
#include "problems/harness.hpp"
#include "problems/jet.hpp"
#include "problems/pde_problems.hpp"
#include "problems/problems.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

Result run(const TestProblem& problem, const std::string& options = "",
           Form form = Form::kMatrices) {
  return solve(problem, "method=fletcher " + options, form);
}

struct Variant {
  const char* options;
  Form form = Form::kMatrices;
};

constexpr Variant kVariants[] = {
    {""},
    {"fletcher_factorization=qr"},
    {"fletcher_hessian=b1"},
    {"fletcher_rho=1 fletcher_delta=0.1 fletcher_sigma=100 scaling=none"},
    {"linear_solver=iterative"},
    {"", Form::kNoHessian},
    {"fletcher_hessian=b1", Form::kNoHessian},
    {"tol=1e-6", Form::kNoDerivatives},
    {"", Form::kProducts},
    {"fletcher_hessian=b1 fletcher_eta=1e-2", Form::kProducts},
    {"", Form::kProductsNoHessian},
    {"fletcher_hessian=b1", Form::kProductsNoHessian},
    {"hessian=lbfgs", Form::kProducts},
};

TEST(Fletcher, SolvesEqualityProblemsInEveryVariant) {
  Problems problems = hs_equality();
  problems.push_back(maratos());
  problems.push_back(repeat_row(hs(40), 1));
  for (const auto& [options, form] : kVariants) {
    for (const TestProblem& problem : problems) {
      EXPECT_EQ(fault(problem, run(problem, options, form), 1e-5), "")
          << problem.name << " " << options << " form " << static_cast<int>(form);
    }
  }
}

TEST(Fletcher, HandlesHardCasesWithAndWithoutMatrices) {
  int count = 0;
  for (TestProblem& problem : all_small_problems()) {
    if (!problem.equations_only() || problem.name.starts_with("HS")) continue;

    // One rounding of x changes the gradient, or the row, by more than tol.
    if (problem.name == "tiny_variable") problem.acceptable_will_do = true;

    ++count;
    for (const Form form : {Form::kMatrices, Form::kProducts}) {
      const Result result = run(problem, "", form);
      // Iterates that leave the constraints give no ray that could prove unboundedness.
      if (problem.expected_status == KEEL_UNBOUNDED && result.status == KEEL_STALLED) continue;
      if (problem.name == "huge_row") {
        EXPECT_LE(result.status, KEEL_ACCEPTABLE);
        for (const double x : result.x) EXPECT_NEAR(x, 0.5, 1e-15);
        continue;
      }
      EXPECT_EQ(fault(problem, result), "") << problem.name << " form " << static_cast<int>(form);
    }
  }
  EXPECT_GE(count, 8);
}

TEST(Fletcher, ADeltaThatComesBackAfterABreakdownStaysPositive) {
  fletcher::Control control({1, 0, 1e-2});
  const auto delta_at = [&](double rr) {
    fletcher::Terms terms;
    terms.rr = rr;
    terms.rw = terms.ww = 1;
    control.react(terms, {});
    return control.parameters().delta;
  };
  EXPECT_FALSE(control.undo_zero_delta());
  EXPECT_EQ(delta_at(1), 1e-2);
  EXPECT_EQ(delta_at(1e-4), 0);
  EXPECT_TRUE(control.undo_zero_delta());
  EXPECT_DOUBLE_EQ(delta_at(1e-8), 1e-4);
}

TEST(Fletcher, ConvergesSuperlinearly) {
  EXPECT_LE(run(hs(79), "tol=1e-12")["iterations"], run(hs(79), "tol=1e-4")["iterations"] + 3);
}

TEST(Fletcher, AnalysesOnceAndFactorsNothingFromProducts) {
  Harness harness(hs(79), "method=fletcher fletcher_factorization=qr");
  EXPECT_GE(harness.solve()["analyses"], 1);
  const Result again = harness.solve();
  EXPECT_EQ(again["analyses"], 0);
  EXPECT_GE(again["factorizations"], again["iterations"]);
  EXPECT_EQ(run(hs(79), "", Form::kProducts)["factorizations"], 0);
}

// These must be solved by the method alone, without the driver's feasibility phase.
void expect_solved_at_once(const TestProblem& problem, const std::string& options = "") {
  const Result result = run(problem, options);
  EXPECT_EQ(fault(problem, result), "") << problem.name << " " << options;
  EXPECT_EQ(result["attempts"], 1);
  EXPECT_LE(result["iterations"], 40) << problem.name << " " << options;
}

// With sigma alone, the penalty has a local minimizer where c c'' = c'^2, at x = -1.56.
TEST(Fletcher, LeavesTheSpuriousMinimizerOfSectionA1) {
  for (const double start : {-3.0, -1.56, -0.8}) {
    TestProblem problem = small_problem("cubic", {start}, 1, [](X x) -> Formulas {
      return {0, x[0] * x[0] * x[0] + x[0] - 2};
    });
    problem.solution = {1};
    expect_solved_at_once(problem);
  }
}

// Below sigma = 100 the penalty falls without bound as x0 leaves the constraint.
TEST(Fletcher, RecoversFromASigmaThatLeavesThePenaltyUnbounded) {
  TestProblem problem = small_problem("steep", {0.1, 3}, 1, [](X x) -> Formulas {
    return {100 * sq(x[0]) + pow(x[0], 4) + sq(x[1] - 1), x[0]};
  });
  problem.solution = {0, 1};
  expect_solved_at_once(problem, "fletcher_sigma=1e-9");
  expect_solved_at_once(hs(79), "fletcher_sigma=1e-9");
  expect_solved_at_once(hs(79), "fletcher_sigma=1e7");
}

TEST(Fletcher, RegularizesAJacobianThatStartsWithoutFullRank) {
  expect_solved_at_once(hs(61));
  expect_solved_at_once(hs(61), "fletcher_factorization=qr");
  expect_solved_at_once(hs(61), "linear_solver=iterative");
}

// The largest violation of row 0 at the iterates after the start.
double worst_first_row(const TestProblem& problem, const std::string& options, Form form) {
  Harness harness(problem, "method=fletcher " + options, form);
  double worst = 0;
  const auto watch = [](const keel_solver* solver, void* user) {
    double iterations = 0;
    std::array<double, kJetConstraints> c{};
    keel_get_statistic(solver, "iterations", &iterations);
    keel_get_constraint_values(solver, c.data());
    double& largest = *static_cast<double*>(user);
    if (iterations > 0) largest = std::max(largest, std::abs(c[0]));
    return KEEL_OK;
  };
  keel_set_iteration_callback(harness.handle(), watch, &worst);
  EXPECT_EQ(fault(problem, harness.solve()), "") << options;
  return worst;
}

TEST(Fletcher, KeepsExplicitLinearConstraintsAtEveryIterate) {
  TestProblem problem = small_problem("plane_and_sphere", {4, -1, 2, 3}, 2, [](X x) -> Formulas {
    return {exp(x[0]) + x[1] * x[2] + sq(x[3]), x[0] + 2 * x[1] - x[2] - 9,
            sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) - 25};
  });
  problem.linear_rows = {0};
  const std::string rows = "fletcher_linear_constraints=";
  EXPECT_LT(worst_first_row(problem, "", Form::kMatrices), 1e-12);
  EXPECT_LT(worst_first_row(problem, "fletcher_factorization=qr", Form::kMatrices), 1e-12);
  EXPECT_LT(worst_first_row(problem, rows + "explicit", Form::kProducts), 1e-9);
  EXPECT_GT(worst_first_row(problem, rows + "penalized", Form::kMatrices), 1e-2);
}

TEST(Fletcher, StopsWhenEnteringTheLinearConstraintsSolvesTheProblem) {
  TestProblem problem = small_problem("lines", {0, 0}, 2, [](X x) -> Formulas {
    return {sq(x[0]), x[0] + x[1] - 3, x[0] - x[1] - 1};
  });
  problem.linear_rows = {0, 1};
  problem.solution = {2, 1};
  const Result result = run(problem);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_EQ(result["iterations"], 1);
}

TEST(Fletcher, PenalizesLinearConstraintsThatItCannotEnter) {
  TestProblem problem = small_problem("undefined_entry", {0.1, 5}, 1, [](X x) -> Formulas {
    return {-log(x[0]) - log(x[1]), x[0] + x[1] - 2};
  });
  problem.linear_rows = {0};
  problem.solution = {1, 1};
  expect_solved_at_once(problem);

  TestProblem clash = named("parallel_planes");
  clash.linear_rows = {0, 1};
  EXPECT_EQ(fault(clash, run(clash)), "");
}

TEST(Fletcher, TakesDifferencesWhereTheHessianMatrixIsUndefined) {
  Harness harness(hs(79), "method=fletcher");
  int calls = 0;
  harness.intercept = [&](Call call, View, Span) {
    return call == Call::kHessian && ++calls <= 3 ? KEEL_UNDEFINED : KEEL_OK;
  };
  EXPECT_EQ(fault(hs(79), harness.solve()), "");
}

TEST(Fletcher, StepsBackFromAPointWhereAProductIsUndefined) {
  Harness harness(hs(79), "method=fletcher", Form::kProducts);
  int calls = 0;
  harness.intercept = [&](Call call, View, Span) {
    return call == Call::kHessianProduct && ++calls == 25 ? KEEL_UNDEFINED : KEEL_OK;
  };
  EXPECT_EQ(fault(hs(79), harness.solve()), "");
  EXPECT_GT(calls, 25);
}

TEST(Fletcher, TightensSolvesThatAreTooLooseForTheProblem) {
  TestProblem problem = burgers(16);
  problem.preconditioner = nullptr;
  const Result result = run(problem, "fletcher_eta=0.1 print_level=3", Form::kProducts);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_TRUE(contains(result.log, {"solving more accurately"}));
}

// For the tables of docs/methods/fletcher.md.
Result run_and_print(const TestProblem& problem, const std::string& options = "") {
  Result result = run(problem, options, Form::kProducts);
  std::cout << problem.name << " n=" << problem.n << " " << options << ": " << result["iterations"]
            << " iterations, " << result["hessian_products"] << " Hessian and "
            << result["jacobian_products"] << " Jacobian products\n";
  return result;
}

// The fewer of the two counts in the paper's tables, for eta = 1e-4 and 1e-8.
struct PaperCounts {
  TestProblem problem;
  std::array<double, 2> hessian;
  std::array<double, 2> jacobian;
};

void expect_within(const PaperCounts& paper) {
  const Result direct = run(paper.problem);
  ASSERT_EQ(fault(paper.problem, direct), "");
  const char* const settings[] = {"fletcher_eta=1e-4 fletcher_singular_value=1",
                                  "fletcher_eta=1e-8"};
  for (int k = 0; k < 2; ++k) {
    const Result result = run_and_print(paper.problem, settings[k]);
    EXPECT_EQ(fault(paper.problem, result), "");
    EXPECT_NEAR(result["objective"], direct["objective"], 1e-6 * direct["objective"] + 1e-11);
    EXPECT_LE(result["hessian_products"], paper.hessian[k]);
    EXPECT_LE(result["jacobian_products"], paper.jacobian[k]);
  }
}

TEST(FletcherPde, BurgersWithinTable1) {
  expect_within({burgers(), {6758, 7176}, {68982, 104500}});
}

TEST(FletcherPde, InversePoissonWithinTable2) {
  expect_within({inverse_poisson(), {668, 866}, {3914, 6158}});
}

TEST(FletcherPde, PoissonBoltzmannWithinTable3) {
  expect_within({poisson_boltzmann(), {816, 816}, {4024, 4908}});
}

TEST(FletcherPde, FourTimesTheUnknownsCostAtMostTwiceTheProducts) {
  const Problems meshes{burgers(64), burgers(256), poisson_boltzmann(8), poisson_boltzmann(16)};
  for (std::size_t k = 0; k < meshes.size(); k += 2) {
    const Result coarse = run_and_print(meshes[k]);
    const Result fine = run_and_print(meshes[k + 1]);
    EXPECT_EQ(fine.status, KEEL_SOLVED);
    EXPECT_LE(fine["hessian_products"], 2 * coarse["hessian_products"]);
    EXPECT_LE(fine["jacobian_products"], 2 * coarse["jacobian_products"]);
  }
}

TEST(FletcherPde, NeedsFewMoreProductsWithoutAHessian) {
  const Result exact = run(inverse_poisson(8), "", Form::kProducts);
  const Result result = run(inverse_poisson(8), "", Form::kProductsNoHessian);
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_LE(result["jacobian_products"], 2 * exact["jacobian_products"]);
}

}  // namespace
}  // namespace keel::test
