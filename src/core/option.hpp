// Options are declared once, as rows of constant tables: the common one in common_options.hpp,
// and one beside each method. Code refers to a row by a reference found at compile time:
//
//     constexpr Option kOptions[] = {real_option("s2qp_penalty", 1, 1e-8, 1e20, "...")};
//     constexpr const Option& kPenalty = find_option(kOptions, "s2qp_penalty");
//     const double penalty = context.options[kPenalty];
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace keel {

struct Option {
  enum class Kind { kReal, kInteger, kFlag, kChoice, kPath };

  const char* name;
  Kind kind;
  double initial;  // of a choice: its position
  double lowest;
  double highest;
  const char* choices;  // separated by '|'
  const char* help;
};

using OptionTable = std::span<const Option>;

// Both limits are allowed values.
constexpr Option real_option(const char* name, double initial, double lowest, double highest,
                             const char* help) {
  return {name, Option::Kind::kReal, initial, lowest, highest, "", help};
}

constexpr Option integer_option(const char* name, int initial, int lowest, int highest,
                                const char* help) {
  return {name, Option::Kind::kInteger, 1.0 * initial, 1.0 * lowest, 1.0 * highest, "", help};
}

constexpr Option flag_option(const char* name, bool initial, const char* help) {
  return {name, Option::Kind::kFlag, initial ? 1.0 : 0.0, 0, 1, "no|yes", help};
}

// The first choice is the default.
constexpr Option choice_option(const char* name, const char* choices, const char* help) {
  return {name, Option::Kind::kChoice, 0, 0, 0, choices, help};
}

// The name of a file; empty by default.
constexpr Option path_option(const char* name, const char* help) {
  return {name, Option::Kind::kPath, 0, 0, 0, "", help};
}

// A name that is not in the table does not compile.
consteval const Option& find_option(OptionTable table, std::string_view name) {
  std::size_t row = 0;
  while (table[row].name != name) ++row;
  return table[row];
}

// The values of one handle's options. Only those that were set are stored.
class Options {
 public:
  double operator[](const Option& option) const;
  int integer(const Option& option) const { return static_cast<int>((*this)[option]); }
  bool flag(const Option& option) const { return (*this)[option] != 0; }

  // The enumerators of Choice are in the order of the option's choices.
  template <class Choice>
  Choice choice(const Option& option) const {
    return static_cast<Choice>(integer(option));
  }

  // Whether it has been set, even to its default.
  bool given(const Option& option) const;

  std::string_view path(const Option& option) const;

  // The value must be one the option takes: see option_text.hpp.
  void set(const Option& option, double value);
  void set_path(const Option& option, std::string value);

 private:
  std::vector<std::pair<const Option*, double>> values_;
  std::vector<std::pair<const Option*, std::string>> paths_;
};

}  // namespace keel
