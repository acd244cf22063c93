// The words and numbers in which options are written. Nothing here depends on the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace keel {

using Words = std::vector<std::string_view>;

inline constexpr std::string_view kBlanks = " \t\r\n\v\f";
std::string_view trim_blanks(std::string_view word) noexcept;

std::string lower_case(std::string_view word);

// Equality, ignoring letter case.
bool same_word(std::string_view a, std::string_view b) noexcept;

// "a|b|c" as its three words, and those as "a, b or c".
Words split_choices(std::string_view choices);
std::string join_alternatives(const Words& words);

// "; the nearest is NAME" if `word` looks like a misspelling of one of `known`, and otherwise "".
std::string suggest_nearest(const Words& known, std::string_view word);

// A user's text for a message: in quotes, cut short, with bytes outside ASCII shown as \xNN.
std::string quote_text(std::string_view word);

// Reads C's and Fortran's forms: 1e-8, +1.D-8, inf.
std::optional<double> read_number(std::string_view word);

// The shortest text that reads back as the same double.
std::string exact_text(double value);

}  // namespace keel
