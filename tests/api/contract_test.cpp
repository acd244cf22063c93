// What keel.h promises of answers, endings and output, whichever method runs.
#include <climits>
#include <clocale>
#include <filesystem>
#include <latch>
#include <thread>

#include "api/every_method.hpp"
#include "problems/jet.hpp"

namespace keel::test {
namespace {

// Each variable is drawn to 2 or -2 and held at 1 or -1, by one kind of bound or row.
TEST_P(EveryMethod, MultipliersArePositiveAtUpperBoundsAndNegativeAtLowerOnes) {
  TestProblem problem = small_problem("signs", Vector(10, 0), 6, [](X x) -> Formulas {
    Jet f = 0;
    for (Index j = 0; j < 10; ++j) f = f + sq(x[j] - (j % 2 == 0 ? 2 : -2));
    return {f, x[0], x[1], x[2], x[3], x[4], x[5]};
  });
  problem.row_lower = problem.row_upper = {1, -1, 1, -1, 1, -1};
  for (Index j = 6; j < 10; ++j) problem.lower[j] = problem.upper[j] = j % 2 == 0 ? 1 : -1;
  if (takes_bounds()) {
    problem.row_lower[2] = problem.lower[8] = -kInfinity;
    problem.row_upper[3] = problem.upper[9] = kInfinity;
    problem.row_lower[4] = -5;
    problem.row_upper[5] = 5;
  }
  const Result result = load(problem).solve();
  ASSERT_EQ(result.status, KEEL_SOLVED) << result.message;
  for (Index j = 0; j < 10; ++j) {
    if (result.by_differences && problem.lower[j] == problem.upper[j]) continue;
    EXPECT_NEAR(j < 6 ? result.y[j] : result.z[j], j % 2 == 0 ? 2 : -2, 1e-5) << j;
  }
}

TEST_P(EveryMethod, ARestartAtTheSolutionTakesNoIteration) {
  for (const TestProblem& problem : {small(), sparse()}) {
    Harness harness = load(problem, "warm_start=yes");
    const Result first = harness.solve();
    ASSERT_EQ(fault(problem, first), "");
    Harness other = load(problem, "warm_start=yes");
    other.set_start(first.x, first.y, first.z);
    for (const Result& again : {harness.solve(), other.solve()}) {
      EXPECT_EQ(fault(problem, again), "");
      EXPECT_EQ(again["iterations"], 0) << problem.name;
    }
  }
}

TEST_P(EveryMethod, AtALimitTheBestPointSeenIsReturnedWithItsOwnFigures) {
  const TestProblem problem = hs(takes_bounds() ? 100 : 26);  // both start feasible
  Harness harness = load(problem);
  const double iterations = harness.solve()["iterations"];
  for (int limit = 0; limit < std::min(iterations, 12.0); ++limit) {
    SCOPED_TRACE(limit);
    double best_feasible = kInfinity;
    auto watch = [&] {
      if (statistic(harness.handle(), "violation") <= 1e-8) {
        best_feasible = std::min(best_feasible, statistic(harness.handle(), "objective"));
      }
      return KEEL_OK;
    };
    on_iteration(harness.handle(), watch);
    harness.set("acceptable_tol=0 max_iter=" + std::to_string(limit));
    const Result result = harness.solve();
    ASSERT_EQ(result.status, KEEL_ITERATION_LIMIT);
    EXPECT_EQ(result["iterations"], limit);
    EXPECT_LE(result["violation"], 1e-6);
    EXPECT_LE(result["objective"], best_feasible + 1e-6 * std::abs(best_feasible));
    EXPECT_DOUBLE_EQ(result["objective"], problem.objective(result.x.data()));
    EXPECT_NEAR(result["violation"], kkt_errors(problem, result).violation, 1e-12);
    EXPECT_TRUE(contains(result.message, {"max_iter", "feasible"}));
  }
}

// A method may give up on a hard case, but what it does claim must be so.
TEST_P(EveryMethod, NoVerdictOnAHardCaseIsFalse) {
  for (const auto family : {degenerate_problems, infeasible_problems, unbounded_problems}) {
    for (const TestProblem& problem : family()) {
      if (!takes_bounds() && !problem.equations_only()) continue;
      const Result result = load(problem, "max_iter=150").solve();
      SCOPED_TRACE(problem.name + ": " + result.message);
      ASSERT_GE(result.status, 0);
      EXPECT_TRUE(within_bounds(problem, result.x));
      if (result.status == KEEL_SOLVED || result.status == KEEL_ACCEPTABLE) {
        EXPECT_LE(kkt_errors(problem, result).worst(), 1e-6);
      } else if (result.status == KEEL_INFEASIBLE || result.status == KEEL_UNBOUNDED) {
        EXPECT_EQ(result.status, problem.expected_status);
      }
    }
  }
}

TEST_P(EveryMethod, StatisticsCountTheCallsThatWereMade) {
  Harness harness = load(small());
  std::map<Call, int> calls;
  harness.intercept = [&](Call call, View, Span) { return ++calls[call], KEEL_OK; };
  const Result result = harness.solve();
  EXPECT_EQ(result["objective_evals"], calls[Call::kObjective]);
  EXPECT_EQ(result["constraint_evals"], calls[Call::kConstraints]);
  EXPECT_EQ(result["hessian_evals"], calls[Call::kHessian]);
  EXPECT_EQ(result["preconditioner_products"], calls[Call::kPreconditioner]);
  if (GetParam().form >= Form::kProducts) {
    EXPECT_EQ(result["hessian_products"], calls[Call::kHessianProduct]);
    EXPECT_EQ(result["jacobian_products"],
              calls[Call::kJacobianProduct] + calls[Call::kTransposedProduct]);
  }
}

TEST_P(EveryMethod, InfeasibleNamesTheWorstConstraintAsPlainText) {
  const TestProblem problem = small_problem("no_root", {1, 2}, 2, [](X x) -> Formulas {
    return {sq(x[1]), x[1] - 1, sq(x[0]) + 3};
  });
  Harness harness = load(problem, "print_level=2");
  const char* names[] = {"harmless", "100%s %n{0}\\n"};
  keel_set_constraint_names(harness.handle(), names);
  const Result result = harness.solve();
  ASSERT_EQ(result.status, KEEL_INFEASIBLE) << result.message;
  EXPECT_NEAR(result["violation"], 3, 1e-4);
  EXPECT_TRUE(contains(result.message, {names[1], "3"}));
  EXPECT_TRUE(contains(result.log, {names[1]}));
}

TEST_P(EveryMethod, SilentMeansNoBytesAndTheLogCallbackReplacesStandardOutput) {
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  std::string log;
  for (const TestProblem& problem : {small(), named("parallel_planes"), named("surplus_rows")}) {
    Harness silent = load(problem);
    keel_set_log_callback(silent.handle(), nullptr, nullptr);
    silent.solve();
    log = load(problem, "print_level=3").solve().log;
  }
  const std::string errors = testing::internal::GetCapturedStderr();
  EXPECT_EQ(testing::internal::GetCapturedStdout() + errors, "");
  EXPECT_NE(log, "");
}

TEST_P(EveryMethod, TheLogDoesNotChangeTheSolve) {
  EXPECT_TRUE(identical(load(small(), "print_level=3").solve(), load(small()).solve()));
}

std::vector<Result> run_eight_at_once(const std::function<Result(int)>& run) {
  constexpr int kThreads = 8;
  std::vector<Result> results(kThreads);
  std::latch gate(kThreads);
  {
    std::vector<std::jthread> threads;
    threads.reserve(kThreads);
    for (int k = 0; k < kThreads; ++k) {
      threads.emplace_back([&, k] {
        gate.arrive_and_wait();
        results[k] = run(k);
      });
    }
  }
  return results;
}

TEST(Contract, EightThreadsShareTheBlasSafely) {
  const TestProblem problem = pde_control(3, 11);  // its largest fronts go to the BLAS
  const auto run = [&](int) { return solve(problem, "max_iter=1"); };
  const Result serial = run(0);
  EXPECT_GT(serial["factorizations"], 0);
  for (const Result& result : run_eight_at_once(run)) EXPECT_TRUE(identical(result, serial));
}

TEST_P(EveryMethod, EightThreadsGiveTheSerialResultsBitForBit) {
  const Problems problems = {small(), sparse(), named("dependent_rows"), pde_control(3, 4, false)};
  const auto run = [&](int k) { return load(problems[k % 4], "print_level=3").solve(); };
  const std::vector<Result> results = run_eight_at_once(run);
  for (int k = 0; k < 4; ++k) {
    const Result serial = run(k);
    EXPECT_EQ(fault(problems[k], serial), "");
    EXPECT_TRUE(identical(results[k], serial) && identical(results[k + 4], serial)) << k;
  }
}

// The C locale with a decimal comma, compiled on the spot since few machines have one installed.
class CommaLocale {
 public:
  CommaLocale() : folder_(testing::TempDir() + "keel_XXXXXX") {
    if (mkdtemp(folder_.data()) == nullptr) return;
    const std::string command =
        R"(printf 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n')"
        " | localedef -c '" +
        folder_ + "/comma' >/dev/null 2>&1; true";
    if (std::system(command.c_str()) != 0) return;
    setenv("LOCPATH", folder_.c_str(), 1);
    std::setlocale(LC_NUMERIC, "comma");
  }
  ~CommaLocale() {
    std::setlocale(LC_NUMERIC, "C");
    unsetenv("LOCPATH");
    std::filesystem::remove_all(folder_);
  }

 private:
  std::string folder_;
};

// The lines that do not report a time.
std::string timeless(const std::string& log) {
  std::istringstream lines(log);
  std::string kept;
  for (std::string line; std::getline(lines, line);) {
    if (line.find("in callbacks") == std::string::npos) kept += line + "\n";
  }
  return kept;
}

TEST(Contract, NumbersAreReadAndWrittenAlikeUnderADecimalComma) {
  const auto transcript = [] {
    std::string all;
    for (const Route& route : kRoutes) {
      Harness harness(hs(40), route.options, route.form);
      harness.set("tol=2.5e-6 print_level=3");
      char text[64] = "";
      keel_get_option(harness.handle(), "tol", text, sizeof text);
      all += text + timeless(harness.solve().log);
    }
    return all;
  };
  const std::string plain = transcript();
  EXPECT_TRUE(plain.starts_with("2.5e-06"));
  const CommaLocale locale;
  if (std::to_string(0.5) != "0,500000") GTEST_SKIP() << "localedef could not make a locale";
  EXPECT_EQ(transcript(), plain);
}

TEST(Contract, CodesKeepTheirValuesAndNames) {
  const std::pair<int, const char*> codes[] = {{KEEL_ERROR_INTERNAL, "error_internal"},
                                               {KEEL_ERROR_MEMORY, "error_memory"},
                                               {KEEL_ERROR_STATE, "error_state"},
                                               {KEEL_ERROR_UNSUPPORTED, "error_unsupported"},
                                               {KEEL_ERROR_OPTION, "error_option"},
                                               {KEEL_ERROR_ARGUMENT, "error_argument"},
                                               {KEEL_SOLVED, "solved"},
                                               {KEEL_ACCEPTABLE, "acceptable"},
                                               {KEEL_INFEASIBLE, "infeasible"},
                                               {KEEL_UNBOUNDED, "unbounded"},
                                               {KEEL_ITERATION_LIMIT, "iteration_limit"},
                                               {KEEL_TIME_LIMIT, "time_limit"},
                                               {KEEL_STOPPED, "stopped"},
                                               {KEEL_EVALUATION_FAILED, "evaluation_failed"},
                                               {KEEL_STALLED, "stalled"}};
  int value = -6;
  for (const auto& [code, name] : codes) {
    EXPECT_EQ(code, value++);
    EXPECT_STREQ(keel_status_name(code), name);
  }
  for (const int other : {INT_MIN, -7, 9, INT_MAX})
    EXPECT_STREQ(keel_status_name(other), "unknown");
}

TEST(Contract, ModelsWithoutDerivativesAreSolved) {
  for (const auto family : {hs_equality, hs_general, hs_box, awkward_problems}) {
    for (TestProblem& problem : family()) {
      Result result = solve(problem, "", Form::kValuesOnly);
      if (result.status == KEEL_ACCEPTABLE) result.status = KEEL_SOLVED;
      if (problem.name != "tiny_variable" && problem.name != "narrow_bounds") {
        EXPECT_EQ(fault(problem, result), "");
        continue;
      }
      // Over so short a step, differences cannot give a slope to 1e-6. The point is still right.
      ASSERT_EQ(result.status, KEEL_SOLVED) << problem.name;
      for (Index j = 0; j < problem.n; ++j) {
        EXPECT_NEAR(result.x[j] / problem.solution[j], 1, 1e-6) << problem.name;
      }
    }
  }
}

TEST(Contract, ThePatternMakesDifferencesCheap) {
  const TestProblem problem = oscillator_control(40);
  const Result sparse = solve(problem, "tol=1e-6", Form::kNoDerivatives);
  EXPECT_EQ(fault(problem, sparse), "");
  EXPECT_LE(sparse["constraint_evals"], 30 * (sparse["iterations"] + 1));
}

}  // namespace
}  // namespace keel::test
