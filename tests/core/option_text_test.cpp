// Options as text and as files.
#include <gtest/gtest.h>

#include <random>

#include "core/common_options.hpp"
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
                       {"auto, exact or lbfgs", "the nearest is lbfgs"}));
  EXPECT_TRUE(contains(refusal([] { check_option_number(kTol, kNaN); }), {"tol", "nan"}));
  EXPECT_TRUE(contains(refusal([] { check_option_number(kMethod, 0); }), {"as text"}));
}

TEST(OptionText, AnUnknownNameGetsTheNearest) {
  const std::pair<const char*, std::string> cases[] = {{"maxiter", "max_iter"},
                                                       {"max_iterations", "max_iter"},
                                                       {"TOLERANCE", "tol"},
                                                       {"hessian_approximation", "hessian"},
                                                       {"max_cpu_time", "max_wall_time"},
                                                       {"warm_start_init_point", "warm_start"},
                                                       {"acceptible_tol", "acceptable_tol"},
                                                       {"metod", "method"}};
  for (const auto& entry : cases) {
    EXPECT_TRUE(contains(refusal([&] { require_option(kCatalog, entry.first); }),
                         {entry.first, "the nearest is " + entry.second}));
  }
}

TEST(OptionText, MessagesStayShortAndPrintable) {
  const std::string message = refusal_of_value(kTol, "\x1b[2J" + std::string(100000, '9'));
  EXPECT_LT(message.size(), 200U);
  EXPECT_TRUE(contains(message, {"\\x1b[2J"}));
}

TEST(OptionText, FormattedValuesReadBackExactly) {
  for (const Option& option : kCommon) {
    EXPECT_EQ(parse_option(option, format_option(option, option.initial)), option.initial);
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
