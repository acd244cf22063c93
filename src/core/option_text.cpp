#include "core/option_text.hpp"

#include <cmath>
#include <optional>

#include "core/option_ipopt.hpp"
#include "core/status.hpp"
#include "core/text.hpp"

namespace keel {
namespace {

using Kind = Option::Kind;

constexpr std::size_t kLongestPath = 255;  // bytes

bool is_number(const Option& option) {
  return option.kind != Kind::kChoice && option.kind != Kind::kPath;
}

// Without the blanks around it, such as the padding of a Fortran string, or a pair of quotes.
std::string_view bare(std::string_view word) {
  word = trim_blanks(word);
  const bool quoted = word.size() >= 2 && (word[0] == '"' || word[0] == '\'');
  if (!quoted || word.back() != word[0]) return word;
  word.remove_prefix(1);
  word.remove_suffix(1);
  return trim_blanks(word);
}

// Empty past the last. It allocates nothing, since re-solves set and read choices.
std::string_view choice_at(const Option& option, int position) {
  std::string_view rest = option.choices;
  for (; position > 0; --position) {
    const std::size_t bar = rest.find('|');
    if (bar == std::string_view::npos) return {};
    rest.remove_prefix(bar + 1);
  }
  return rest.substr(0, rest.find('|'));
}

std::optional<double> read_flag(std::string_view word) {
  for (const char* yes : {"yes", "true", "on", "1", ".true."}) {
    if (same_word(word, yes)) return 1;
  }
  for (const char* no : {"no", "false", "off", "0", ".false."}) {
    if (same_word(word, no)) return 0;
  }
  return std::nullopt;
}

std::optional<double> read_choice(const Option& option, std::string_view word) {
  for (int k = 0; !choice_at(option, k).empty(); ++k) {
    if (same_word(word, choice_at(option, k))) return k;
  }
  return std::nullopt;
}

bool takes(const Option& option, double value) {
  return is_number(option) && value >= option.lowest && value <= option.highest &&
         (option.kind == Kind::kReal || value == std::floor(value));
}

std::string advice(const Option& option, std::string_view word) {
  if (const IpoptOption* theirs = lookup_ipopt_option(option.name); theirs && theirs->parse(word)) {
    return theirs->has_effect() ? "; the range of Ipopt's option differs"
                                : "; Ipopt's value is not needed, so leave it out";
  }
  if (option.kind == Kind::kChoice) return suggest_nearest(split_choices(option.choices), word);
  if (option.kind == Kind::kFlag || word.find(',') == std::string_view::npos) return "";
  return "; write a decimal point, not a decimal comma, and no thousands separator";
}

std::string describe_unknown(OptionCatalog catalog, std::string_view name) {
  const std::string unknown = text("unknown option ", quote_text(name));
  if (const IpoptOption* theirs = lookup_ipopt_option(name)) {
    return theirs->has_effect() && *theirs->equivalent != '\0'
               ? text(unknown, ": it is Ipopt's, and Keel's equivalent is ", theirs->equivalent)
               : text(unknown, ": it is Ipopt's, and Keel has no equivalent, so leave it out");
  }
  Words names;
  for (const OptionTable table : catalog) {
    for (const Option& option : table) names.emplace_back(option.name);
  }
  return unknown + suggest_nearest(names, name);
}

Error refusal(const Option& option, std::string_view word, std::string_view hint) {
  return {KEEL_ERROR_OPTION, text("option ", option.name, " cannot be ", quote_text(word),
                                  ": it takes ", describe_option_values(option), hint)};
}

}  // namespace

const Option* lookup_option(OptionCatalog catalog, std::string_view name) noexcept {
  name = bare(name);
  for (const OptionTable table : catalog) {
    for (const Option& option : table) {
      if (same_word(name, option.name)) return &option;
    }
  }
  return nullptr;
}

const Option& require_option(OptionCatalog catalog, std::string_view name) {
  if (const Option* option = lookup_option(catalog, name)) return *option;
  throw Error(KEEL_ERROR_OPTION, describe_unknown(catalog, bare(name)));
}

void set_option_text(Options& options, const Option& option, std::string_view text) {
  if (option.kind != Kind::kPath) {
    options.set(option, parse_option(option, text));
    return;
  }
  const std::string_view path = bare(text);
  if (path.size() > kLongestPath) throw refusal(option, path, "");
  options.set_path(option, std::string(path));
}

std::string option_text(const Options& options, const Option& option) {
  return option.kind == Kind::kPath ? std::string(options.path(option))
                                    : format_option(option, options[option]);
}

double parse_option(const Option& option, std::string_view text) {
  const std::string_view word = bare(text);
  if (option.kind == Kind::kChoice) {
    if (const auto position = read_choice(option, word)) return *position;
  } else {
    const auto value = option.kind == Kind::kFlag ? read_flag(word) : read_number(word);
    if (value && takes(option, *value)) return *value;
  }
  throw refusal(option, word, advice(option, word));
}

double check_option_number(const Option& option, double value) {
  if (takes(option, value)) return value;
  throw refusal(option, exact_text(value), is_number(option) ? "" : "; set it as text");
}

std::string format_option(const Option& option, double value) {
  if (option.kind == Kind::kReal) return exact_text(value);
  if (option.kind == Kind::kInteger) return std::to_string(static_cast<long long>(value));
  return std::string(choice_at(option, static_cast<int>(value)));
}

std::string describe_option_values(const Option& option) {
  if (option.kind == Kind::kFlag) return "yes or no";
  if (option.kind == Kind::kPath) return text("a path of at most ", kLongestPath, " bytes");
  if (option.kind != Kind::kChoice) {
    return text(option.kind == Kind::kReal ? "a number" : "an integer", " from ",
                format_option(option, option.lowest), " to ",
                format_option(option, option.highest));
  }
  return join_alternatives(split_choices(option.choices));
}

}  // namespace keel
