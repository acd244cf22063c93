// Options as text and as files.
#include <gtest/gtest.h>

#include <random>

#include "core/common_options.hpp"
#include "core/option_ipopt.hpp"
#include "core/options_file.hpp"
#include "core/status.hpp"
#include "support/contains.hpp"
#include "support/scratch_file.hpp"

namespace keel::test {
namespace {

using namespace option;

constexpr OptionTable kCatalog[] = {kCommon};

template <class Action>
std::string refusal(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), KEEL_ERROR_OPTION);
    return error.what();
  }
  return "accepted";
}

std::string refusal_of_value(const Option& option, std::string_view value) {
  return refusal([&] { parse_option(option, value); });
}

std::string refusal_of_file(const char* path) {
  Options options;
  std::string message = refusal([&] { read_options_file(kCatalog, path, options); });
  EXPECT_EQ(options[kTol], kTol.initial) << "a refused file changed an option";
  return message;
}

std::string encode(std::u32string_view text, int width, bool big_endian) {
  std::string bytes;
  for (const char32_t code : text) {
    for (int k = 0; k < width; ++k) {
      bytes += static_cast<char>(code >> (8 * (big_endian ? width - 1 - k : k)));
    }
  }
  return bytes;
}

TEST(OptionText, ReadsNumbersAsCAndFortranWriteThem) {
  for (const char* text :
       {"1e-7", "1E-7", "1d-7", "1.D-07", "+.1e-6", "0.0000001", " 1e-7  ", "'1e-7'", "\"1e-7\""}) {
    EXPECT_EQ(parse_option(kTol, text), 1e-7) << text;
  }
  EXPECT_EQ(parse_option(kMaxIter, "1e3"), 1000);
  EXPECT_EQ(parse_option(kMaxWallTime, "Infinity"), kInfinity);
}

TEST(OptionText, ReadsNamesAndWordsInAnyCase) {
  EXPECT_EQ(lookup_option(kCatalog, "Max_Iter  "), &kMaxIter);
  EXPECT_EQ(lookup_option(kCatalog, "max_ite"), nullptr);
  EXPECT_EQ(parse_option(kHessian, "LBFGS"), 2);
  for (const char* yes : {"YES", "true", "On", "1", ".TRUE."}) {
    EXPECT_EQ(parse_option(kWarmStart, yes), 1) << yes;
  }
  for (const char* no : {"No", "FALSE", "off", "0", ".false."}) {
    EXPECT_EQ(parse_option(kWarmStart, no), 0) << no;
  }
}

TEST(OptionText, RefusalsNameTheOptionTheValueAndTheRule) {
  for (const char* text :
       {"", "0", "1", "nan", "1e-8x", "1e-8 1", "--1", "+-1", "1e999", "'1e-8"}) {
    EXPECT_TRUE(contains(refusal_of_value(kTol, text), {"tol", text, "from 1e-16 to 0.1"}));
  }
  EXPECT_TRUE(contains(refusal_of_value(kMaxIter, "2.5"), {"an integer from 0 to 2000000000"}));
  EXPECT_TRUE(contains(refusal_of_value(kTol, "0,001"), {"decimal comma"}));
  EXPECT_TRUE(contains(refusal_of_value(kWarmStart, "2"), {"yes or no"}));
  EXPECT_TRUE(contains(refusal_of_value(kHessian, "l-bfgs"),
                       {"auto, exact, lbfgs or differences", "the nearest is lbfgs"}));
  EXPECT_TRUE(contains(refusal([] { check_option_number(kTol, kNaN); }), {"tol", "nan"}));
  EXPECT_TRUE(contains(refusal([] { check_option_number(kMethod, 0); }), {"as text"}));
}

TEST(OptionText, AnUnknownNameGetsTheNearest) {
  const std::pair<const char*, std::string> cases[] = {
      {"maxiter", "max_iter"}, {"max_iterations", "max_iter"}, {"TOLERANCE", "tol"},
      {"maxit", "max_iter"},   {"mehtod", "method"},           {"acceptible_tol", "acceptable_tol"},
      {"metod", "method"}};
  for (const auto& entry : cases) {
    EXPECT_TRUE(contains(refusal([&] { require_option(kCatalog, entry.first); }),
                         {entry.first, "the nearest is " + entry.second}));
  }
}

TEST(OptionText, MakesNoFarFetchedGuess) {
  for (const std::string name : {"mu_stratgy", "colour", "x", "", "outer_tol", "max_step"}) {
    EXPECT_EQ(refusal([&] { require_option(kCatalog, name); }), "unknown option \"" + name + "\"");
  }
  EXPECT_FALSE(contains(refusal_of_value(kHessian, "newton"), {"nearest"}));
}

TEST(OptionText, AnOptionOfIpoptsGetsItsEquivalent) {
  const std::pair<const char*, const char*> cases[] = {
      {"hessian_approximation", "equivalent is hessian=lbfgs"},
      {"MAX_CPU_TIME", "equivalent is max_wall_time"},
      {"warm_start_init_point", "equivalent is warm_start=yes"},
      {"mu_strategy", "no equivalent"},
      {"print_user_options", "no equivalent"}};
  for (const auto& entry : cases) {
    EXPECT_TRUE(contains(refusal([&] { require_option(kCatalog, entry.first); }),
                         {entry.first, "Ipopt's", entry.second}));
  }
  EXPECT_TRUE(contains(refusal_of_value(kLinearSolver, "mumps"), {"Ipopt's", "leave it out"}));
  EXPECT_TRUE(contains(refusal_of_value(kPrintLevel, "5"), {"from 0 to 3", "Ipopt's"}));
}

TEST(IpoptOptions, NamesAreDistinctAndDefaultsAndEquivalentsAreValid) {
  for (const IpoptOption& option : ipopt_options()) {
    EXPECT_EQ(lookup_ipopt_option(option.name), &option) << option.name;
    EXPECT_TRUE(option.parse(option.initial)) << option.name;
    const std::string equivalent = option.has_effect() ? option.equivalent : "";
    if (equivalent.empty() || lower_case(equivalent).starts_with("keel_")) continue;
    const std::size_t equals = equivalent.find('=');
    const Option* ours = lookup_option(kCatalog, equivalent.substr(0, equals));
    ASSERT_NE(ours, nullptr) << option.name;
    if (equals != std::string::npos) parse_option(*ours, equivalent.substr(equals + 1));
  }
}

TEST(IpoptOptions, IntervalsAreOpenOrClosedAsWritten) {
  const IpoptOption& fraction = *lookup_ipopt_option("bound_frac");  // (0, 0.5]
  EXPECT_EQ(fraction.parse("5d-1"), "0.5");
  for (const char* bad : {"0", "0.51", "nan", "half"}) EXPECT_FALSE(fraction.parse(bad)) << bad;
  const IpoptOption& count = *lookup_ipopt_option("max_iter");
  EXPECT_EQ(count.parse("0"), "0");
  for (const char* bad : {"-1", "1.5", "3e9", "inf"}) EXPECT_FALSE(count.parse(bad)) << bad;
  EXPECT_EQ(lookup_ipopt_option("max_cpu_time")->parse("inf"), "inf");
  EXPECT_EQ(lookup_ipopt_option("mu_strategy")->parse("Adaptive"), "adaptive");
}

TEST(OptionText, MessagesStayShortAndPrintable) {
  const std::string message = refusal_of_value(kTol, "\x1b[2J" + std::string(100000, '9'));
  EXPECT_LT(message.size(), 200U);
  EXPECT_TRUE(contains(message, {"\\x1b[2J"}));
}

TEST(OptionText, FormattedValuesReadBackExactly) {
  for (const Option& option : kCommon) {
    Options options;
    set_option_text(options, option, option_text(Options(), option));
    EXPECT_EQ(options[option], option.initial);
  }
  std::mt19937 random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    const double value = std::exp(std::uniform_real_distribution(-600.0, 600.0)(random));
    ASSERT_EQ(parse_option(kMaxWallTime, format_option(kMaxWallTime, value)), value);
  }
}

TEST(OptionsFile, ReadsTheSameHoweverItWasSaved) {
  std::vector<std::string> files = {
      "tol 1e-5\nhessian=lbfgs\n",
      "# comment\n\n  tol = 1e-5  # why\nhessian lbfgs",
      "\xEF\xBB\xBFtol 1e-5\r\nhessian lbfgs\r\n\x1A",
      "tol 1e-5\rhessian lbfgs\r",
      "TOL\t1D-5\t\n\tHessian\t=\t'LBFGS'\n",
      "tol\u00A01e\u22125\nhessian \u201Clbfgs\u201D\n",
      "tol 1e-3\ntol \"1e-5\" # tol\xE9rance in Latin-1\nhessian lbfgs\n",
  };
  const std::u32string marked = U"\uFEFFtol\u00A01e\u22125 # \u010A\r\nhessian lbfgs\r\n";
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      files.push_back(encode(marked, width, big_endian));
      files.push_back(encode(marked.substr(1), width, big_endian));
    }
  }
  for (const std::string& bytes : files) {
    Options options;
    read_options_file(kCatalog, ScratchFile(bytes).path(), options);
    EXPECT_EQ(options[kTol], 1e-5) << quote_text(bytes);
    EXPECT_EQ(options.choice<Hessian>(kHessian), Hessian::kLbfgs) << quote_text(bytes);
  }
}

TEST(OptionsFile, ABadLineIsNamedAndChangesNothing) {
  const std::pair<std::string, const char*> cases[] = {
      {"max_wall_time 1,5", "decimal comma"},
      {"max_iter", "has no value"},
      {"max_iter =", "has no value"},
      {"maxiter 5", "the nearest is max_iter"},
      {"max_iter 5 6", "\"5 6\""},
      {std::string("max_iter 5\0 0", 13), "not text"}};
  for (const auto& [line, cause] : cases) {
    const ScratchFile file("tol 1e-5\r\n\r\n" + line + "\r\n");
    EXPECT_TRUE(contains(refusal_of_file(file.path()), {file.path(), "line 3", cause}));
  }
  const std::string cut = encode(U"\uFEFFtol 1e-12", 2, false);
  EXPECT_TRUE(contains(refusal_of_file(ScratchFile(cut.substr(0, cut.size() - 1)).path()),
                       {"line 1", "cut short"}));
}

TEST(OptionsFile, EveryBadLineIsReportedAtOnce) {
  const ScratchFile file("tol 1e-5\nmu_strategy adaptive\nmax_iter 7\nmetod pdsqp\nthreads many\n");
  EXPECT_TRUE(contains(refusal_of_file(file.path()),
                       {"3 bad lines", "line 2: unknown option \"mu_strategy\"",
                        "line 4: unknown option \"metod\"", "line 5: option threads"}));
}

TEST(OptionsFile, ALongListOfBadLinesReachesTheUserWithItsCount) {
  std::string lines;
  for (int k = 0; k < 1000; ++k) lines += "mu_strategy adaptive\n";
  keel_solver* solver = nullptr;
  ASSERT_EQ(keel_create(&solver, 0, 0), KEEL_OK);
  EXPECT_EQ(keel_read_options(solver, ScratchFile(lines).path()), KEEL_ERROR_OPTION);
  const std::string message = keel_message(solver);
  keel_destroy(solver);
  EXPECT_TRUE(contains(message, {"1000 bad lines", "line 25: "}));
  EXPECT_TRUE(message.ends_with(" more")) << message;
}

TEST(OptionsFile, UnreadableAndOversizedFilesAreRefused) {
  const std::string missing = testing::TempDir() + "keel_no_such_file";
  EXPECT_TRUE(contains(refusal_of_file(missing.c_str()), {missing, "cannot be read"}));
  EXPECT_TRUE(contains(refusal_of_file(testing::TempDir().c_str()), {"cannot be read"}));

  std::string bytes = "tol 1e-5 #";
  bytes.resize(1 << 20, 'x');
  Options options;
  read_options_file(kCatalog, ScratchFile(bytes).path(), options);
  EXPECT_EQ(options[kTol], 1e-5);
  EXPECT_TRUE(contains(refusal_of_file(ScratchFile(bytes + "x").path()), {"limit of 1048576"}));
}

}  // namespace
}  // namespace keel::test
