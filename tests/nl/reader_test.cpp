// The parts of an .nl file, the forms that it comes in, and the messages for a bad one.
#include <cmath>

#include "nl/evaluation.hpp"
#include "nl/nl_text.hpp"
#include "support/allocations.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

using Owner = ampl::Suffix::Owner;

// Every kind of segment but F. With w = 2 x0 + x1^2, the constraint is w x2 + 3 x0, and the first
// objective maximizes sin(w) + 4 x2.
const char* const kModel = R"(g3 1 1 0
 3 2 2 1 1
 1 2
 0 0
 3 3 3
 0 0 0 1
 0 0 0 0 0
 4 4
 0 0
 1 0 0 0 0
S0 1 priority
2 -7
S5 1 scaling_factor
1 0.5
S6 1 scaling_factor
0 1e-3
V3 1 0
0 2
o5
v1
n2
C0
o2
v3
v2
C1
n0
O0 1
o41
v3
O1 0
o44
v0
d1
1 -2.5
x2
0 1.5
2 -1
r
0 -1 1
4 7
b
1 9
2 -9
3
k2
1
3
J0 3
0 3
1 0
2 0
J1 1
1 -1
G0 3
0 0
1 0
2 4
G1 1
0 5
)";

void expect_the_model(const std::string& bytes) {
  NlModel model(bytes);
  const ampl::NlFile& file = model.file;
  EXPECT_EQ(file.sense, -1);
  EXPECT_EQ(file.options, (std::vector<std::int64_t>{1, 1, 0}));
  EXPECT_EQ(file.data.x_lower, (Numbers{-INFINITY, -9, -INFINITY}));
  EXPECT_EQ(file.data.x_upper, (Numbers{9, INFINITY, INFINITY}));
  EXPECT_EQ(file.data.c_lower, (Numbers{-1, 7}));
  EXPECT_EQ(file.data.c_upper, (Numbers{1, 7}));
  EXPECT_EQ(file.data.start.x, (Numbers{1.5, 0, -1}));
  EXPECT_EQ(file.data.start.duals, (Numbers{0, -2.5}));
  EXPECT_EQ(file.suffix(Owner::kVariables, "priority"), (Numbers{0, 0, -7}));
  EXPECT_EQ(file.suffix(Owner::kConstraints, "scaling_factor"), (Numbers{0, 0.5}));
  EXPECT_EQ(file.suffix(Owner::kObjectives, "scaling_factor"), (Numbers{1e-3, 0}));
  EXPECT_EQ(file.suffix(Owner::kVariables, "scaling_factor"), Numbers());
  const Entries values = {{{0, 0}, 21}, {{1, 0}, -2}, {{2, 0}, -std::sin(6) - 12}};
  EXPECT_TRUE(agree(model.at({1, 2, 3}).values, values, 1e-15));
  EXPECT_TRUE(agrees_with_differences(model, {1, 2, 3}, {2, 3, 4}));
}

std::string with_line_ends(std::string_view text, const std::string& end) {
  std::string result;
  for (const char c : text) result += c == '\n' ? end : std::string(1, c);
  return result;
}

std::string error_of(const std::string& bytes) {
  try {
    read_text(bytes);
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "no error";
}

TEST(Reader, TakesTextAndBinary) {
  expect_the_model(kModel);
  expect_the_model(to_binary(kModel, 'b', std::endian::little));
  expect_the_model(to_binary(kModel, 'z', std::endian::big));
}

TEST(Reader, TakesTheSizesOfColumnsInPlaceOfTheirEnds) {
  const std::string text = replaced(kModel, "k2\n1\n3", "K2\n1\n2");
  expect_the_model(text);
  EXPECT_TRUE(contains(error_of(replaced(text, "K2\n1\n2", "K2\n1\n3")),
                       {"line 46:", "K segment counts 4 Jacobian entries up to variable 1"}));
}

TEST(Reader, TakesTextAsEditorsSaveIt) {
  const std::string text = kModel;
  expect_the_model("\xef\xbb\xbf" + text);
  expect_the_model(text.substr(0, text.size() - 1));
  expect_the_model("\n" + text + "\n \n\t\r\n  ");
  for (const char* end : {"\r\n", "\r\r\n", "\t# a comment\n", " \n\n  "}) {
    expect_the_model(with_line_ends(text, end));
  }
  expect_the_model(replaced(replaced(text, "n2", "n+.2E+01"), "4 7", "4\t 7."));
}

TEST(Reader, TakesLinesAndRecordsAcrossItsBuffer) {
  expect_the_model(with_line_ends(kModel, " #" + std::string(5003, '-') + "\n"));
  expect_the_model(replaced(kModel, "o41", "o41#" + std::string(300000, '-')));
  const NlText nl = {1, sum_of(30000, [](int k) { return "n" + std::to_string(k) + ".5"; })};
  for (const std::string& bytes : {nl.text(), to_binary(nl.text())}) {
    EXPECT_EQ(entry(NlModel(bytes).at({0}).values, 0), 30000.0 * 30000 / 2);
  }
}

TEST(Reader, TakesNumbersPastTheRangeOfADouble) {
  const auto data = read_text(replaced(kModel, "0 -1 1", "0 -Infinity 1e999")).data;
  EXPECT_EQ(data.c_lower[0], -INFINITY);
  EXPECT_EQ(data.c_upper[0], INFINITY);
  EXPECT_EQ(read_text(replaced(kModel, "4 7", "4 1e-999")).data.c_lower[1], 0);
  EXPECT_EQ(read_text(replaced(kModel, "4 7", "4 12345678901")).data.c_lower[1], 12345678901);
}

TEST(Reader, TrustsTheExpressionsOverTheHeadersCountsOfNonlinearParts) {
  const std::string text = replaced(replaced(kModel, " 3 3 3", " 1 0 0"), " 1 2\n", " 0 0\n");
  expect_the_model(text);
  EXPECT_EQ(NlModel(text).structure.linear_constraints, std::vector<Index>{1});
}

TEST(Reader, FindsTheIntegerVariablesOfEachGroup) {
  const std::string text =
      replaced(replaced(NlText{9}.text(), " 9 9 9", " 4 6 2"), " 0 0 0 0 0", " 1 1 1 1 2");
  EXPECT_EQ(read_text(text).integer_variables, (std::vector<std::int64_t>{1, 3, 4, 5, 7, 8}));
  EXPECT_EQ(read_text(text).refusal, "");
}

TEST(Reader, NamesTheLineAndTheCause) {
  struct Change {
    const char *from, *to, *line, *cause;
  };
  for (const auto& [from, to, line, cause] : std::initializer_list<Change>{
           {"g3 1 1 0", "var x >= 0;", "line 1:", "not an .nl file: it begins with \"var x"},
           {"g3 1 1 0", "binary y;", "line 1:", "not an .nl file"},
           {"g3 1 1 0", "g99", "line 1:", "number of options"},
           {" 3 2 2 1 1", " 3 2", "line 2:", "expected an integer, but the line ends"},
           {" 3 2 2", " -3 2 2", "line 2:", "negative"},
           {" 3 2 2", " 99999999999 2 2", "line 2:", "too large"},
           {" 1 2\n", " 3 2\n", "line 3:", "more nonlinear constraints than"},
           {" 3 3 3", " 3 4 3", "line 5:", "more nonlinear variables than"},
           {" 0 0 0 0 0", " 0 4 0 0 0", "line 7:", "integer variables"},
           {"2 -7", "3 -7", "line 12:", "no variable 3"},
           {"V3", "V2", "line 17:", "does not declare a defined variable 2"},
           {"v1", "v3", "line 20:", "used before its V segment"},
           {"v1", "v4", "line 20:", "no variable 4; they are numbered from 0 to 3"},
           {"n2", "n2,5", "line 21:", "expected a number, but found \"2,5\""},
           {"n2", "nNaN", "line 21:", "NaN"},
           {"n2", "n2 3", "line 21:", "unexpected \"3\""},
           {"n2", "h1:a", "line 21:", "a string is used where a number is needed"},
           {"n2", "f0 0", "line 21:", "no function 0; the header declares none"},
           {"o2", "o99", "line 23:", "no operator 99"},
           {"o2", "o74", "line 23:", "constraint programming"},
           {"o2", "o11\n0", "line 24:", "list of operands is empty"},
           {"o2", "o64\n3\nn1\nn1\nn1\nn0", "line 28:", "breakpoints"},
           {"v2\n", "", "line 25:", "next part of an expression, but found \"C\""},
           {"C1", "C0", "line 26:", "constraint 0 has a second C segment"},
           {"x2", "x1", "line 38:", "letter of a segment, but found \"2\""},
           {"4 7", "5 1 0", "line 41:", "a variable from 1 to"},
           {"k2", "k3", "line 46:", "k segment"},
           {"1 0\n2 0", "1 0\n1 0", "line 52:", "constraint 0 lists variable 1 twice"},
           {"k2\n1", "k2\n2",
            "line 46:", "2 Jacobian entries up to variable 0, but the J segments have 1"},
           {" 4 4", " 5 4", "line 60:", "4 of the 5 Jacobian entries"},
           {"C0\no2\nv3\nv2\n", "", "line 56:", "without the expression of constraint 0"},
           {"r\n0 -1 1\n4 7\n", "", "line 57:", "without the constraints' bounds"}}) {
    EXPECT_TRUE(contains(error_of(replaced(kModel, from, to)), {line, cause})) << to;
  }
  EXPECT_TRUE(contains(error_of(""), {"empty"}));
  EXPECT_TRUE(contains(error_of("\xff\xfeg"), {"UTF-16", "truncated"}));
  EXPECT_TRUE(contains(error_of(with_line_ends(kModel, "\r")), {"carriage return"}));
}

TEST(Reader, RefusesAFileCutAnywhere) {
  const std::string text = kModel;
  for (std::size_t size = 1; size + 1 < text.size(); ++size) {
    EXPECT_TRUE(contains(error_of(text.substr(0, size)), {"line "})) << size;
    if (text[size - 1] != '\n') continue;
    EXPECT_TRUE(contains(error_of(text.substr(0, size)), {"truncated"})) << size;
  }
  const std::string binary = to_binary(text);
  for (std::size_t size = binary.find('S'); size < binary.size(); ++size) {
    EXPECT_TRUE(contains(error_of(binary.substr(0, size)), {"truncated"})) << size;
  }
}

TEST(Reader, RefusesNestedListsThatTogetherExceedTheFile) {
  std::string lists;
  for (int k = 0; k < 1000; ++k) lists += "o11 4000 ";
  const std::string text = NlText{1, lists + "v0"}.text();
  const AllocationWatch watch;
  EXPECT_TRUE(contains(error_of(text), {"more operands than the file can hold"}));
  EXPECT_LT(watch.peak_bytes(), 100 * std::ssize(text));
}

TEST(Reader, RefusesWildSizesBeforeTakingMemory) {
  for (const auto& [from, to] : std::initializer_list<std::pair<const char*, const char*>>{
           {" 3 2 2", " 2000000000 2 2"},
           {" 3 2 2", " 3 2000000000 2"},
           {" 3 2 2", " 3 2 2000000000"},
           {" 0 0 0 1", " 0 2000000000 0 1"},
           {" 4 4", " 2000000000 4"},
           {" 4 4", " 4 2000000000"},
           {" 1 0 0 0 0", " 2000000000 2000000000 0 0 0"},
           {"V3 1", "V3 2000000000"},
           {"S0 1", "S0 2000000000"},
           {"o2", "o12\n2000000000"},
           {"o2", "o64\n2000000000"}}) {
    const std::string text = replaced(kModel, from, to);
    const AllocationWatch watch;
    EXPECT_TRUE(contains(error_of(text), {"000000000 ", "truncated"}));
    EXPECT_LT(watch.peak_bytes(), 20000) << to;
  }
}

}  // namespace
}  // namespace keel::test
