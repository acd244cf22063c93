// What the report holds. tests/report shows it to a browser.
#include <sstream>

#include "analysis/history.hpp"
#include "analysis/report/plots.hpp"
#include "analysis/sparse_model.hpp"
#include "problems/problems.hpp"
#include "support/scratch_file.hpp"

namespace keel::test {
namespace {

std::string content_of(const ScratchFile& file) {
  std::ostringstream text;
  text << std::ifstream(file.path()).rdbuf();
  return text.str();
}

std::string report_of(const Harness& harness) {
  const ScratchFile file("");
  EXPECT_EQ(keel_write_report(harness.handle(), file.path()), KEEL_OK)
      << keel_message(harness.handle());
  return content_of(file);
}

TEST(Report, TheOptionAndTheFunctionWriteTheSamePage) {
  const ScratchFile file("");
  const ScratchFile options(std::string("report_file \"") + file.path() + "\"\n");
  const TestProblem problem = rescale(repeat_row(hs(71), 1), {}, {1e5, 1, 2});
  Harness harness(problem);
  ASSERT_EQ(keel_read_options(harness.handle(), options.path()), KEEL_OK);
  const Result result = harness.solve();
  EXPECT_EQ(content_of(file), report_of(harness));
  EXPECT_TRUE(contains(content_of(file), {">Solved<", "constraint 1 - 0.5 * constraint 2",
                                          "strict local minimizer", "<td>2.5e+06</td>"}));
  const Result without = solve(problem);
  EXPECT_EQ(result.x, without.x);
  EXPECT_EQ(result["jacobian_evals"], without["jacobian_evals"]);
  EXPECT_EQ(result["factorizations"], without["factorizations"]);
}

TEST(Report, EveryEndingHasOneWithNoUndefinedNumberInItsPlots) {
  TestProblem crossed = hs(71);
  crossed.lower[0] = 9;
  TestProblem undefined = hs(71);
  undefined.objective = [](const double*) { return kNaN; };
  const std::tuple<TestProblem, const char*, Form, const char*> cases[] = {
      {named("parallel_planes"), "", Form::kMatrices, "<h3>Conflict"},
      {named("parallel_planes"), "linear_solver=iterative", Form::kMatrices, "<h3>Conflict"},
      {named("linear_descent"), "", Form::kMatrices, ">Unbounded<"},
      {crossed, "", Form::kMatrices, "variable 0 &#62;= 9"},
      {undefined, "", Form::kMatrices, "There were no iterates"},
      {hs(71), "max_iter=0", Form::kMatrices, ">Iteration limit<"},
      {hs(71), "", Form::kValuesOnly, "gives no pattern"},
      {oscillator_control(500), "max_iter=0", Form::kProducts, "Jacobian as a matrix"},
      {hs(1), "", Form::kMatrices, "Hessian: 2 by 2, 4 entries"}};
  for (const auto& [problem, options, form, words] : cases) {
    Harness harness(problem, options, form);
    harness.solve();
    const std::string page = report_of(harness);
    EXPECT_TRUE(contains(page, {words, "</html>"}));
    for (const char* bad : {"nan", "inf"}) {
      EXPECT_EQ(page.find(bad, page.find("id=\"convergence\"")), std::string::npos) << words;
    }
  }
}

TEST(Report, TheOptionRunsNoCallbackAfterAStop) {
  const ScratchFile file("");
  Harness harness(hs(71), std::string("report_file=") + file.path());
  int calls = 0;
  harness.intercept = [&](Call, View, Span) { return ++calls < 20 ? KEEL_OK : KEEL_STOP; };
  EXPECT_EQ(harness.solve().status, KEEL_STOPPED);
  EXPECT_EQ(calls, 20);
  EXPECT_TRUE(contains(content_of(file), {">Stopped<", "Not examined"}));
}

TEST(Report, AFileThatCannotBeWrittenIsNamedAndCostsNoSolution) {
  const ScratchFile file("");
  const std::string path = std::string(file.path()) + "/Report.html";
  Harness harness(hs(71), "report_file=" + path);
  keel_solver* const solver = harness.handle();
  EXPECT_EQ(keel_write_report(solver, file.path()), KEEL_ERROR_STATE);
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_TRUE(contains(result.message, {"not written", path, "Not a directory"}));
  EXPECT_EQ(keel_write_report(solver, path.c_str()), KEEL_ERROR_ARGUMENT);
  EXPECT_TRUE(contains(keel_message(solver), {path}));

  char text[256];
  EXPECT_EQ(keel_set_option(solver, "report_file", std::string(256, 'a').c_str()),
            KEEL_ERROR_OPTION);
  EXPECT_EQ(keel_set_number_option(solver, "report_file", 0), KEEL_ERROR_OPTION);
  ASSERT_EQ(keel_get_option(solver, "report_file", text, sizeof text), KEEL_OK);
  EXPECT_EQ(text, path);
}

TEST(Report, TheFullestSparsityPlotIsSmall) {
  Random random(1);
  Pattern pattern{1'000'000, 1'000'000, {0}, {}};
  for (Index j = 0; j < pattern.columns; ++j) {
    if (j % 30 == 0) pattern.indices.push_back(static_cast<Index>(5e5 * (1 + random.uniform())));
    pattern.starts.push_back(pattern.nonzeros());
  }
  EXPECT_LT(html::sparsity_plot("scattered", {pattern, {}, true}, false).size(), 130'000U);
}

TEST(Report, TheHistoryOfALongSolveIsEvenAndEndsWithTheLatestIterate) {
  History history;
  history.begin_solve();
  Statistics figures;
  for (; figures.iterations < 5000; ++figures.iterations) {
    history.add(figures);
    const auto samples = history.samples();
    ASSERT_EQ(samples.back().iteration, figures.iterations);
    ASSERT_LE(length(samples), 256);
    ASSERT_GE(length(samples), std::min<std::int64_t>(figures.iterations + 1, 128));
    const Index k = length(samples) - 2;
    if (k > 0) {
      ASSERT_EQ(samples[k].iteration, k * samples[1].iteration);
    }
  }
}

}  // namespace
}  // namespace keel::test
