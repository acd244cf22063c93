#include "core/option_text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>

#include "core/status.hpp"
#include "core/text.hpp"

namespace keel {
namespace {

using Kind = Option::Kind;
using Words = std::vector<std::string_view>;

constexpr std::size_t kLongestText = 255;  // bytes of a name or a value
constexpr std::size_t kLongestEcho = 64;   // bytes of it repeated in a message

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

bool same_word(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower, lower);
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

Words choices_of(const Option& option) {
  Words words;
  for (int k = 0; !choice_at(option, k).empty(); ++k) words.push_back(choice_at(option, k));
  return words;
}

// Levenshtein's distance, ignoring letter case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = j;
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replace = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

// A word that begins or ends another, as tol does tolerance, is as near to it as a slip of two
// keys.
std::string_view nearest(const Words& known, std::string_view word) {
  word = word.substr(0, kLongestText);
  const auto distance = [word](std::string_view candidate) {
    const std::size_t size = std::min(word.size(), candidate.size());
    const bool part = size >= 3 && (same_word(word.substr(0, size), candidate.substr(0, size)) ||
                                    same_word(word.substr(word.size() - size),
                                              candidate.substr(candidate.size() - size)));
    const std::size_t edits = edit_distance(word, candidate);
    return std::pair(part ? std::min<std::size_t>(edits, 2) : edits, edits);
  };
  return *std::ranges::min_element(known, {}, distance);
}

// Reads C's and Fortran's forms: 1e-8, +1.D-8, inf.
std::optional<double> read_number(std::string_view word) {
  if (word.size() > kLongestText) return std::nullopt;
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  std::array<char, kLongestText> letters{};
  const char* end = std::transform(word.begin(), word.end(), letters.data(),
                                   [](char c) { return lower(c) == 'd' ? 'e' : c; });
  double value = 0;
  const auto result = std::from_chars(letters.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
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
  return option.kind != Kind::kChoice && value >= option.lowest && value <= option.highest &&
         (option.kind == Kind::kReal || value == std::floor(value));
}

// The shortest text that reads back as the same double.
std::string exact_text(double value) {
  std::array<char, 32> letters{};
  const auto result = std::to_chars(letters.data(), letters.data() + letters.size(), value);
  return {letters.data(), result.ptr};
}

std::string advice(const Option& option, std::string_view word) {
  if (option.kind == Kind::kChoice && !word.empty()) {
    return text("; the nearest is ", nearest(choices_of(option), word));
  }
  if (option.kind == Kind::kFlag || word.find(',') == std::string_view::npos) return "";
  return "; write a decimal point, not a decimal comma, and no thousands separator";
}

Error refusal(const Option& option, std::string_view word, std::string_view hint) {
  return {KEEL_ERROR_OPTION, text("option ", option.name, " cannot be ", quote_text(word),
                                  ": it takes ", describe_option_values(option), hint)};
}

}  // namespace

std::string_view trim_blanks(std::string_view word) noexcept {
  while (!word.empty() && kBlanks.find(word.front()) != kBlanks.npos) word.remove_prefix(1);
  while (!word.empty() && kBlanks.find(word.back()) != kBlanks.npos) word.remove_suffix(1);
  return word;
}

std::string quote_text(std::string_view word) {
  constexpr std::string_view kHex = "0123456789abcdef";
  std::string out = "\"";
  for (const char c : word.substr(0, kLongestEcho)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= ' ' && byte <= '~') {
      out += c;
    } else {
      out += {'\\', 'x', kHex[byte / 16], kHex[byte % 16]};
    }
  }
  return out + (word.size() > kLongestEcho ? "...\"" : "\"");
}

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
  Words names;
  for (const OptionTable table : catalog) {
    for (const Option& option : table) names.emplace_back(option.name);
  }
  throw Error(KEEL_ERROR_OPTION, text("unknown option ", quote_text(bare(name)),
                                      "; the nearest is ", nearest(names, bare(name))));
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
  throw refusal(option, exact_text(value), option.kind == Kind::kChoice ? "; set it as text" : "");
}

std::string format_option(const Option& option, double value) {
  if (option.kind == Kind::kReal) return exact_text(value);
  if (option.kind == Kind::kInteger) return std::to_string(static_cast<long long>(value));
  return std::string(choice_at(option, static_cast<int>(value)));
}

std::string describe_option_values(const Option& option) {
  if (option.kind == Kind::kFlag) return "yes or no";
  if (option.kind != Kind::kChoice) {
    return text(option.kind == Kind::kReal ? "a number" : "an integer", " from ",
                format_option(option, option.lowest), " to ",
                format_option(option, option.highest));
  }
  const Words words = choices_of(option);
  std::string out(words.front());
  for (std::size_t k = 1; k < words.size(); ++k) {
    out += text(k + 1 < words.size() ? ", " : " or ", words[k]);
  }
  return out;
}

}  // namespace keel
