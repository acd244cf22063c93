#include "ampl/reader/header.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <numeric>
#include <string>

namespace keel::ampl {
namespace {

constexpr Index kMostOptions = 9;

// The letter that begins the file, in lower case: g for text, b for binary, and z for binary with
// two-byte operators.
char read_form(Scanner& scanner) {
  if (!scanner.try_next_record()) scanner.fail("the file is empty, or has only comments");
  const std::string_view line = scanner.rest_of_line();
  const char form = static_cast<char>(std::tolower(static_cast<unsigned char>(line[0])));
  const bool numbers_follow = line.substr(1, 1).find_first_not_of("0123456789 \t\r#") != 0;
  if (numbers_follow && form == 'h') {
    scanner.fail("the binary form with 64-bit counts is not supported; write the file as text");
  }
  if (!numbers_follow || (form != 'g' && form != 'b' && form != 'z')) {
    scanner.fail("this is not an .nl file: it begins with " + quoted(line) +
                 "; for a model in AMPL's language, write one with: ampl -ogmodel model.mod");
  }
  if (const std::size_t cr = line.find('\r'); line.find_first_not_of('\r', cr) < line.size()) {
    scanner.fail("the lines end with a carriage return alone; save the file with LF or CRLF");
  }
  scanner.letter();
  return form;
}

void read_options(Scanner& scanner, Header& header) {
  const Index count = scanner.has_field() ? scanner.integer() : 0;
  if (count < 0 || count > kMostOptions) scanner.fail("the number of options must be 0 to 9");
  header.options.resize(count);
  for (std::int64_t& option : header.options) option = scanner.has_field() ? scanner.integer() : 0;
  if (count > 1 && header.options[1] == 3 && scanner.has_field()) {
    header.bound_tolerance = scanner.number();
  }
}

// A line of counts. Older writers leave out the last ones, and newer ones may add more.
template <std::size_t kCount>
std::array<Index, kCount> read_counts(Scanner& scanner, std::size_t required) {
  scanner.skip_rest_of_line();
  scanner.next_record();
  std::array<Index, kCount> counts{};
  for (std::size_t k = 0; k < kCount && (k < required || scanner.has_field()); ++k) {
    counts[k] = scanner.integer();
    if (counts[k] < 0) scanner.fail("a count of the header is negative");
  }
  return counts;
}

// Each item takes at least one byte of the file.
Index require_room(const Scanner& scanner, std::int64_t count, const char* what) {
  if (count > scanner.bytes_left()) {
    scanner.fail("the header declares " + std::to_string(count) + " " + what + ", but only " +
                 std::to_string(std::max<std::int64_t>(scanner.bytes_left(), 0)) +
                 " bytes follow; the file is truncated, or its header is wrong");
  }
  return to_index(count);
}

// The variables come in four groups, each of which ends with its integer variables: nonlinear in
// both constraints and objectives, in constraints only, in objectives only, and linear. See Gay
// (2005), table 3.
void read_integer_variables(Scanner& scanner, const std::array<Index, 3>& nonlinear,
                            Header& header) {
  const auto [in_constraints, in_objectives, in_both] = nonlinear;
  const std::array<Index, 5> counts = read_counts<5>(scanner, 2);
  const std::array<std::int64_t, 4> integers = {counts[2], counts[3], counts[4],
                                                std::int64_t{counts[0]} + counts[1]};
  const std::array ends = {in_both, in_constraints, std::max(in_constraints, in_objectives),
                           header.variables};
  std::vector<std::int64_t>& list = header.integer_variables;
  for (std::size_t group = 0; group < ends.size(); ++group) {
    const std::int64_t first = ends[group] - integers[group];
    if (integers[group] > 0 && first < (list.empty() ? 0 : list.back() + 1)) {
      scanner.fail("the counts of integer variables exceed the counts of variables");
    }
    for (std::int64_t j = first; j < ends[group]; ++j) list.push_back(j);
  }
}

bool must_swap_bytes(const Scanner& scanner, Index arithmetic) {
  constexpr Index kLittleEndian = 1;
  constexpr Index kBigEndian = 2;
  if (arithmetic > kBigEndian) scanner.fail("the file's binary numbers are not in IEEE format");
  return arithmetic == (std::endian::native == std::endian::little ? kBigEndian : kLittleEndian);
}

}  // namespace

Header read_header(Scanner& scanner) {
  Header header;
  const char form = read_form(scanner);
  read_options(scanner, header);

  const auto sizes = read_counts<6>(scanner, 3);
  header.variables = require_room(scanner, sizes[0], "variables");
  header.constraints = require_room(scanner, sizes[1], "constraints");
  header.objectives = require_room(scanner, sizes[2], "objectives");
  header.logical_constraints = sizes[5];

  const auto rows = read_counts<2>(scanner, 2);  // pairs are counted as the bounds are read
  header.nonlinear_constraints = rows[0];
  if (rows[0] > header.constraints) {
    scanner.fail("the header declares more nonlinear constraints than constraints");
  }
  read_counts<2>(scanner, 2);  // network constraints, which are rows like any other

  // Some writers understate these, so they serve only to find the integer variables.
  const auto nonlinear = read_counts<3>(scanner, 2);
  if (std::ranges::max(nonlinear) > header.variables) {
    scanner.fail("the header declares more nonlinear variables than variables");
  }

  const auto functions = read_counts<3>(scanner, 2);
  header.imported_functions = require_room(scanner, functions[1], "imported functions");
  const bool swap_bytes = form != 'g' && must_swap_bytes(scanner, functions[2]);
  read_integer_variables(scanner, nonlinear, header);

  const auto entries = read_counts<2>(scanner, 2);
  header.jacobian_entries = require_room(scanner, entries[0], "Jacobian entries");
  header.gradient_entries = require_room(scanner, entries[1], "gradient entries");
  read_counts<2>(scanner, 2);  // the lengths of the longest names

  const auto defined = read_counts<5>(scanner, 5);
  header.defined_variables =
      require_room(scanner, std::accumulate(defined.begin(), defined.end(), std::int64_t{0}),
                   "defined variables");
  scanner.skip_rest_of_line();
  if (form != 'g') scanner.switch_to_binary({swap_bytes, form == 'z'});
  return header;
}

}  // namespace keel::ampl
