#include "core/option_ipopt.hpp"

#include <cmath>
#include <limits>

#include "core/option_words.hpp"
#include "core/text.hpp"

namespace keel {
namespace {

// An infinite end is closed, since programs pass infinity for "no limit".
bool in_interval(double value, std::string_view interval) {
  if (interval.empty()) return !std::isnan(value);
  const std::size_t comma = interval.find(',');
  const auto end = [&](std::size_t from, std::size_t to) {
    return read_number(trim_blanks(interval.substr(from, to - from))).value_or(0);
  };
  const double lowest = end(1, comma);
  const double highest = end(comma + 1, interval.size() - 1);
  return (interval.front() == '[' ? value >= lowest : value > lowest) &&
         (interval.back() == ']' || std::isinf(highest) ? value <= highest : value < highest);
}

}  // namespace

std::optional<std::string> IpoptOption::parse(std::string_view word) const {
  if (kind == Kind::kText) {
    if (*values == '\0') return std::string(word);
    for (const std::string_view choice : split_choices(values)) {
      if (same_word(word, choice)) return std::string(choice);
    }
    return std::nullopt;
  }
  const std::optional<double> number = read_number(word);
  if (!number || !in_interval(*number, values)) return std::nullopt;
  if (kind == Kind::kReal) return exact_text(*number);
  if (*number != std::floor(*number) || std::abs(*number) > std::numeric_limits<int>::max()) {
    return std::nullopt;
  }
  return std::to_string(static_cast<int>(*number));
}

std::string IpoptOption::describe_values() const {
  const bool any = *values == '\0';
  if (kind == Kind::kText) return any ? "any text" : join_alternatives(split_choices(values));
  return text(kind == Kind::kReal ? "a number" : "an integer", any ? "" : " in ", values);
}

const IpoptOption* lookup_ipopt_option(std::string_view name) noexcept {
  for (const IpoptOption& option : ipopt_options()) {
    if (same_word(name, option.name)) return &option;
  }
  return nullptr;
}

}  // namespace keel
