// The factorizations as a user of the C ABI sees them: the option, the log, stops and memory.
#include <gtest/gtest.h>

#include <thread>

#include "core/common_options.hpp"
#include "core/context.hpp"
#include "problems/dense_rows.hpp"
#include "support/contains.hpp"
#include "support/method_checks.hpp"

namespace keel::test {
namespace {

// Each kernel counts itself as it runs, and the log lists those counts.
void expect_only_suitesparse(const TestProblem& problem, const std::string& method, Form form) {
  const Result result = solve(problem, "factorization=suitesparse print_level=1 " + method, form);
  SCOPED_TRACE(problem.name + ", " + method);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_TRUE(contains(result.log, {"factorizations: "}));
  EXPECT_EQ(result.log.find("built-in"), std::string::npos) << result.log;
}

TEST(FactorizationOption, SuiteSparseRunsNoBuiltInKernelInAnyMethod) {
  if (!has_gpl_libraries()) GTEST_SKIP() << "built without CHOLMOD and SPQR";
  for (const Form form : {Form::kMatrices, Form::kNoHessian}) {
    for (const std::string method : {"regsqp", "pdsqp", "pdbcl", "pdlcl", "s2qp", "ssqp_ir"}) {
      for (const TestProblem& problem : {hs(71), named("dependent_rows"), oscillator_control(20)}) {
        expect_only_suitesparse(problem, "method=" + method, form);
      }
    }
    for (const char* method : {"method=fletcher", "regsqp_globalization=paper"}) {
      expect_only_suitesparse(pde_control(2, 5, false), method, form);
    }
  }
}

TEST(FactorizationOption, SuiteSparseSolvesTheHardCases) {
  if (!has_gpl_libraries()) GTEST_SKIP() << "built without CHOLMOD and SPQR";
  expect_right(degenerate_problems(), "factorization=suitesparse");
  expect_right(infeasible_problems(), "factorization=suitesparse");
}

TEST(FactorizationOption, SuiteSparseTakesAProblemWithNoVariables) {
  if (!has_gpl_libraries()) GTEST_SKIP() << "built without CHOLMOD and SPQR";
  keel_solver* solver = nullptr;
  ASSERT_EQ(keel_create(&solver, 0, 0), KEEL_OK);
  keel_set_option(solver, "factorization", "suitesparse");
  EXPECT_EQ(keel_solve(solver), KEEL_SOLVED) << keel_message(solver);
  keel_destroy(solver);
}

TEST(FactorizationOption, TheLogNamesEachKernelAndTheAnalysisIsKept) {
  if (!has_gpl_libraries()) GTEST_SKIP() << "built without CHOLMOD and SPQR";
  Harness harness(hs(40), "print_level=1 factorization=builtin");
  const Result own = harness.solve();
  EXPECT_TRUE(contains(own.log, {text(own["factorizations"], " by built-in multifrontal LDL'")}));

  harness.set("factorization=suitesparse");
  const Result library = harness.solve();
  EXPECT_TRUE(contains(library.log, {"by CHOLMOD simplicial LDL'", "by SPQR least squares"}));
  EXPECT_EQ(library["analyses"], 0);

  // All but one, with which the verdict finds the decrease that remains.
  harness.set("method=fletcher");
  const Result fletcher = harness.solve();
  EXPECT_TRUE(contains(fletcher.log, {text(fletcher["factorizations"] - 1, " by SPQR least")}));
}

TEST(FactorizationOption, SuiteSparseIsRefusedExactlyWhereTheBuildLacksIt) {
  Harness harness(hs(40), "factorization=builtin");
  const int code = keel_set_option(harness.handle(), "factorization", "SuiteSparse");
  EXPECT_EQ(code, has_gpl_libraries() ? KEEL_OK : KEEL_ERROR_OPTION);
  if (code != KEEL_OK) {
    EXPECT_TRUE(contains(keel_message(harness.handle()), {"KEEL_GPL_LIBRARIES=OFF"}));
  }
  EXPECT_EQ(harness.solve().status, KEEL_SOLVED);
}

TEST(FactorizationOption, FletchersQrRunsInEveryBuild) {
  for (const TestProblem& problem : {hs(79), pde_control(2, 8, false)}) {
    const Result result = solve(problem, "method=fletcher fletcher_factorization=qr print_level=1");
    EXPECT_EQ(fault(problem, result), "");
    EXPECT_TRUE(contains(result.log, {has_gpl_libraries() ? "SPQR" : "built-in multifrontal QR"}));
  }
}

TEST(RequestStop, EndsTheSolveFromAnotherThreadAndLeavesTheNextAlone) {
  const TestProblem problem = hs(71);
  Harness harness(problem);
  harness.intercept = [&](Call call, View, Span) {
    if (call == Call::kHessian) std::thread(keel_request_stop, harness.handle()).join();
    return KEEL_OK;
  };
  const Result stopped = harness.solve();
  EXPECT_EQ(stopped.status, KEEL_STOPPED);
  EXPECT_EQ(stopped["iterations"], 0);
  EXPECT_TRUE(contains(stopped.message, {"a stop was requested"}));

  harness.intercept = nullptr;
  keel_request_stop(harness.handle());
  keel_request_stop(nullptr);
  EXPECT_EQ(fault(problem, harness.solve()), "");
}

// No callback comes between the table's first row and the analysis, so only the analysis can see a
// request made there.
TEST(RequestStop, IsSeenByTheAnalysis) {
  // A feasible start would be analysed before its line is logged, in case it is a solution.
  TestProblem problem = pde_control(2, 8, false);
  problem.start.assign(problem.n, 0.5);
  Harness harness(problem, "print_level=2");
  const auto log = [](int, const char* line, void* handle) {
    if (std::string_view(line).starts_with("    0 ")) {
      keel_request_stop(static_cast<keel_solver*>(handle));
    }
  };
  keel_set_log_callback(harness.handle(), log, harness.handle());
  const Result stopped = harness.solve();
  EXPECT_EQ(stopped.status, KEEL_STOPPED);
  EXPECT_EQ(stopped["analyses"], 0);
  harness.set("print_level=0");
  EXPECT_EQ(fault(problem, harness.solve()), "");
}

TEST(TimeLimit, InterruptsAFactorization) {
  Context context;
  context.begin_solve();
  EXPECT_NO_THROW(context.check_interrupt());
  context.options.set(option::kMaxWallTime, 0);
  context.begin_solve();
  try {
    context.check_interrupt();
    ADD_FAILURE() << "the time limit was not seen";
  } catch (const Interrupt& interrupt) {
    EXPECT_EQ(interrupt.status, Status::kTimeLimit);
  }
}

std::string message_within(std::int64_t bytes, Harness& harness) {
  AllocationWatch watch;
  watch.cap(bytes);
  EXPECT_EQ(keel_solve(harness.handle()), KEEL_ERROR_MEMORY);
  watch.stop_failing();
  return keel_message(harness.handle());
}

// The factor has 1.2 million entries, and all else takes 6 MB.
TEST(OutOfMemory, NamesTheFactorItsSizeAndARemedy) {
  const TestProblem problem = pde_control(3, 16, false);
  Harness harness(problem);
  const std::string message = message_within(10'000'000, harness);
  ASSERT_TRUE(contains(message, {"MB are needed for the factor", "linear_solver=iterative"}));
  const int megabytes = std::stoi(message.substr(message.find("about ") + 6));
  EXPECT_GE(megabytes, 8);
  EXPECT_LE(megabytes, 30);
  EXPECT_EQ(fault(problem, harness.solve()), "");
}

TEST(OutOfMemory, NamesAMissingPattern) {
  Harness harness(oscillator_control(400), "", Form::kValuesOnly);
  EXPECT_TRUE(contains(message_within(1'000'000, harness),
                       {"74 MB", "dense because it has no pattern", "keel_set_jacobian"}));
}

TEST(DenseJacobian, WithLbfgsTakesMemoryInProportionToItsEntries) {
  for (const TestProblem& problem : {dense_rows(400, 200), dense_rows(4000, 50)}) {
    Harness harness(problem, "", Form::kNoHessian);
    const AllocationWatch watch;
    EXPECT_EQ(fault(problem, harness.solve()), "");
    EXPECT_LE(watch.peak_bytes(), 130 * problem.n * problem.m);
  }
}

}  // namespace
}  // namespace keel::test
