// Ipopt's options, ipopt.opt and the log.
#include <regex>

#include "core/option_ipopt.hpp"
#include "ipopt/circle.hpp"

namespace keel::test {
namespace {

using IpoptOptions = Application;

TEST_F(IpoptOptions, EveryNameTakesItsDefaultAndThoseWithNoEffectGetOneNotice) {
  std::stringstream file;
  for (const IpoptOption& option : ipopt_options()) {
    file << option.name << " \"" << option.initial << "\"\n";
  }
  ASSERT_EQ(application.Initialize(file), Ipopt::Solve_Succeeded) << take_log();
  expect_solved();
  const std::string log = take_log();
  const std::size_t notice = log.find("no effect:");
  ASSERT_NE(notice, log.npos);
  EXPECT_EQ(log.rfind("no effect"), notice);
  const std::string names = log.substr(notice, log.find(".\n", notice) - notice) + ",";
  for (const IpoptOption& option : ipopt_options()) {
    EXPECT_EQ(names.find(" " + std::string(option.name) + ",") == names.npos, option.has_effect())
        << option.name;
  }
  expect_solved();
  EXPECT_FALSE(contains(take_log(), {"no effect"}));
}

TEST(IpoptDocs, ThePageNamesEveryOptionThatHasAnEffect) {
  std::ostringstream page;
  page << std::ifstream(KEEL_DOCS "/from-ipopt.md").rdbuf();
  for (const IpoptOption& option : ipopt_options()) {
    if (!option.has_effect()) continue;
    EXPECT_NE(page.str().find("`" + std::string(option.name) + "`"), std::string::npos)
        << option.name;
  }
}

TEST_F(IpoptOptions, BadNamesTypesAndValuesAreRefusedWithTheCause) {
  EXPECT_FALSE(options.SetStringValue("mu_stratgy", "adaptive"));
  EXPECT_TRUE(contains(take_log(), {"unknown option", "the nearest is mu_strategy"}));
  EXPECT_FALSE(options.SetStringValue("mu_strategy", "quick"));
  EXPECT_TRUE(contains(take_log(), {"\"quick\"", "monotone or adaptive"}));
  EXPECT_FALSE(options.SetNumericValue("max_iter", 10));
  EXPECT_TRUE(contains(take_log(), {"max_iter must be set as an integer"}));
  EXPECT_FALSE(options.SetNumericValue("tol", 0));
  EXPECT_TRUE(contains(take_log(), {"tol", "(0, inf)"}));
  EXPECT_FALSE(options.SetStringValue("method", "simplex"));
  EXPECT_TRUE(contains(take_log(), {"\"simplex\"", "regsqp"}));
  EXPECT_TRUE(options.KeelEntries().empty());

  double number = 0;
  EXPECT_THROW(options.GetNumericValue("colour", number, ""), Ipopt::OPTION_INVALID);
  EXPECT_THROW(options.GetNumericValue("mu_strategy", number, ""), Ipopt::OPTION_INVALID);
}

TEST_F(IpoptOptions, ValuesReadBackWithPrefixesAndDefaults) {
  double value = 0;
  EXPECT_FALSE(options.GetNumericValue("tol", value, ""));
  EXPECT_EQ(value, 1e-8);
  EXPECT_TRUE(options.SetNumericValue("TOL", 1.0 / 3));
  EXPECT_TRUE(options.SetNumericValueIfUnset("tol", 0.5));
  EXPECT_TRUE(options.SetNumericValue("resto.tol", 0.25));
  EXPECT_TRUE(options.GetNumericValue("tol", value, "resto."));
  EXPECT_EQ(value, 0.25);
  EXPECT_TRUE(options.UnsetValue("resto.tol"));
  EXPECT_TRUE(options.GetNumericValue("tol", value, "resto."));
  EXPECT_EQ(value, 1.0 / 3);
  int threads = 0;
  EXPECT_FALSE(options.GetIntegerValue("threads", threads, ""));
  EXPECT_EQ(threads, 1);
}

TEST_F(IpoptOptions, KeelsOwnAreReachableAndCanBeUnset) {
  EXPECT_TRUE(options.SetStringValue("method", "fletcher"));  // takes no inequality
  EXPECT_EQ(solve(), Ipopt::Invalid_Option);
  EXPECT_TRUE(contains(application.KeelMessage(), {"method=fletcher"}));
  EXPECT_TRUE(options.UnsetValue("method"));
  expect_solved();

  EXPECT_TRUE(options.SetStringValue("linear_solver", "ma57"));
  EXPECT_TRUE(options.SetStringValue("linear_solver", "direct"));
  EXPECT_EQ(options.KeelEntries().at("keel.linear_solver").value, "direct");
  EXPECT_TRUE(options.SetIntegerValue("keel.max_iter", 0));
  EXPECT_TRUE(options.SetIntegerValue("max_iter", 100));
  EXPECT_EQ(solve(), Ipopt::Maximum_Iterations_Exceeded);
}

TEST_F(IpoptOptions, TheTightestToleranceApplies) {
  circle->g_lower = 1;
  options.SetNumericValue("tol", 10);
  options.SetNumericValue("constr_viol_tol", 1e-12);
  expect_solved();
  EXPECT_NEAR(circle->result.g, 1, 1e-12);
}

TEST_F(IpoptOptions, ApproximationsReplaceTheCallbacks) {
  circle->has_hessian = false;
  options.SetStringValue("hessian_approximation", "limited-memory");
  options.SetIntegerValue("limited_memory_max_history", 1000);
  options.SetStringValue("gradient_approximation", "finite-difference-values");
  options.SetStringValue("jacobian_approximation", "finite-difference-values");
  options.SetNumericValue("tol", 1e-7);
  expect_solved();
  EXPECT_EQ(circle->gradient_calls + circle->jacobian_calls + circle->hessian_calls, 0);
}

TEST_F(IpoptOptions, FindiffPerturbationSetsTheStep) {
  options.SetStringValue("jacobian_approximation", "finite-difference-values");
  options.SetNumericValue("findiff_perturbation", 0.125);
  std::vector<double> firsts;
  circle->on_evaluation = [&](const double* x, bool /*new_x*/) {
    firsts.push_back(x[0]);
    return true;
  };
  expect_solved();
  const double step = 0.125 * std::max(1.0, std::abs(firsts[0]));
  EXPECT_GT(std::ranges::count(firsts, firsts[0] + step), 0);
}

TEST_F(IpoptOptions, AFailedDerivativeTestIsReportedAndTheSolveGoesOn) {
  circle->gradient_error = 1;  // near the start only
  options.SetStringValue("derivative_test", "first-order");
  expect_solved();
  EXPECT_TRUE(contains(take_log(), {"gradient, the entry for variable 1", "found errors"}));
}

TEST_F(IpoptOptions, TheFileOverridesTheProgramUnlessClobberingIsAllowed) {
  write_file("ipopt.opt", "\xEF\xBB\xBF# limits\r\nmax_iter\r\n  0   TOL 1d-6 # two on a line\r\n");
  options.SetIntegerValue("max_iter", 50);
  const auto other = application.clone();
  ASSERT_EQ(application.Initialize(), Ipopt::Solve_Succeeded);
  EXPECT_TRUE(options.SetIntegerValue("max_iter", 50));
  EXPECT_TRUE(contains(take_log(), {"max_iter stays 0"}));
  EXPECT_EQ(solve(), Ipopt::Maximum_Iterations_Exceeded);
  EXPECT_EQ(options.KeelEntries().at("tol").value, "1e-06");

  ASSERT_EQ(other->Initialize(true), Ipopt::Solve_Succeeded);
  other->Options()->SetIntegerValue("max_iter", 50);
  EXPECT_EQ(other->OptimizeTNLP(circle), Ipopt::Solve_Succeeded);
}

TEST_F(IpoptOptions, AnotherFileOrNoneCanBeNamed) {
  write_file("ipopt.opt", "nonsense 1\n");
  EXPECT_EQ(application.Initialize(""), Ipopt::Solve_Succeeded);
  options.SetStringValue("option_file_name", "other.opt");
  EXPECT_EQ(application.Initialize(), Ipopt::Solve_Succeeded);
  EXPECT_TRUE(contains(take_log(), {"there is no options file other.opt"}));
  write_file("other.opt", "max_iter 0");
  EXPECT_EQ(application.Initialize(), Ipopt::Solve_Succeeded);
  EXPECT_EQ(solve(), Ipopt::Maximum_Iterations_Exceeded);
  EXPECT_EQ(application.Initialize("."), Ipopt::Invalid_Option);
}

TEST_F(IpoptOptions, ABadFileHasEveryFaultReportedAndChangesNothing) {
  write_file("ipopt.opt", "max_iter 0\ncolour red\ntol\nmu_init 1,5\nsb=yes\nprint_level");
  EXPECT_EQ(application.Initialize(), Ipopt::Invalid_Option);
  EXPECT_TRUE(contains(take_log(), {"ipopt.opt, 5 bad lines", "line 2: unknown option \"colour\"",
                                    "line 3: option tol has no value", "line 4: option mu_init",
                                    "line 5: unknown option \"sb=yes\"; write a blank",
                                    "line 6: option print_level has no value"}));
  expect_solved();
}

TEST_F(IpoptOptions, TheOutputFileHasItsOwnLevel) {
  write_file("ipopt.opt", "print_level 0\noutput_file \"My log.txt\"\nfile_print_level 3\n");
  write_file("My log.txt", "old\n");
  ASSERT_EQ(application.Initialize(), Ipopt::Solve_Succeeded);
  expect_solved();
  EXPECT_EQ(take_log(), "");
  const std::string written = read_file("My log.txt");
  EXPECT_TRUE(contains(written, {"This is Keel", "EXIT: Optimal Solution Found."}));
  EXPECT_FALSE(contains(written, {"inf_pr"}) || contains(written, {"old"}));
}

TEST_F(IpoptOptions, TheOutputFileCanBeAppendedToAndMustBeWritable) {
  options.SetStringValue("output_file", "no folder/log");
  EXPECT_EQ(application.Initialize(), Ipopt::Invalid_Option);
  EXPECT_TRUE(contains(take_log(), {"no folder/log cannot be written"}));
  write_file("log", "old\n");
  options.SetStringValue("output_file", "log");
  options.SetBoolValue("file_append", true);
  expect_solved();
  EXPECT_TRUE(read_file("log").starts_with("old\nThis is Keel"));
}

// Modelling systems read every line that begins with a digit as a row of ten columns.
TEST_F(IpoptOptions, TheLogHasIpoptsLayoutAtEveryLevel) {
  for (const int level : {5, 12}) {
    options.SetIntegerValue("print_level", level);
    expect_solved();
    const int iterations = application.Statistics()->IterationCount();
    std::istringstream log(take_log());
    EXPECT_TRUE(contains(log.str(), {"Number of Iterations....: " + std::to_string(iterations)}));
    int rows = 0;
    int own_lines = 0;
    for (std::string line; std::getline(log, line);) {
      own_lines += line.starts_with("Keel: ") ? 1 : 0;
      if (!std::regex_search(line, std::regex(R"(^\s*\d)"))) continue;
      EXPECT_TRUE(std::regex_match(line, std::regex(R"(\s*\d+( +\S+){9})"))) << line;
      EXPECT_EQ(std::stoi(line), rows++);
    }
    EXPECT_EQ(rows, iterations + 1);
    EXPECT_GT(own_lines, level == 12 ? rows : 0);
  }
}

TEST_F(IpoptOptions, TheLogCanBeThinnedAndCanListOptions) {
  options.SetIntegerValue("print_frequency_iter", 2);
  options.SetStringValue("print_user_options", "yes", true, true);
  expect_solved();
  const std::string log = take_log();
  EXPECT_TRUE(contains(log, {"print_frequency_iter = 2", "\n   0 ", "\n   2 "}));
  EXPECT_FALSE(contains(log, {"\n   1 "}) || contains(log, {"print_user_options"}));

  options.SetStringValue("print_options_documentation", "yes");
  application.Initialize();
  EXPECT_TRUE(contains(take_log(), {"mu_strategy: monotone or adaptive", "; no effect"}));
  options.SetStringValue("suppress_all_output", "yes");
  options.SetStringValue("skip_finalize_solution_call", "yes");
  circle = new Circle;
  EXPECT_EQ(solve(), Ipopt::Solve_Succeeded);
  EXPECT_EQ(take_log(), "");
  EXPECT_EQ(circle->ending, Ipopt::UNASSIGNED);
}

}  // namespace
}  // namespace keel::test
