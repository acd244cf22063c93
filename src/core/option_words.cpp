#include "core/option_words.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/text.hpp"

namespace keel {
namespace {

constexpr std::size_t kLongestText = 255;  // bytes of a name or a value
constexpr std::size_t kLongestEcho = 64;   // bytes of it repeated in a message

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

// The number of letters to insert, delete, replace or swap with a neighbour, ignoring letter case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  const auto same = [&](std::size_t i, std::size_t j) {
    return lower(a[i - 1]) == lower(b[j - 1]);
  };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      d[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      d[i][j] =
          std::min({d[i - 1][j - 1] + (same(i, j) ? 0 : 1), d[i - 1][j] + 1, d[i][j - 1] + 1});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d.back().back();
}

// Whether the shorter word begins the longer, underscores aside: tol and tolerance, or maxit and
// max_iter.
bool abbreviates(std::string a, std::string b) {
  constexpr std::size_t kShortest = 3;
  std::erase(a, '_');
  std::erase(b, '_');
  return std::min(a.size(), b.size()) >= kShortest && (a.starts_with(b) || b.starts_with(a));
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

std::string lower_case(std::string_view word) {
  std::string out(word);
  std::ranges::transform(out, out.begin(), lower);
  return out;
}

bool same_word(std::string_view a, std::string_view b) noexcept {
  return std::ranges::equal(a, b, {}, lower, lower);
}

Words split_choices(std::string_view choices) {
  Words words;
  while (!choices.empty()) {
    words.push_back(choices.substr(0, choices.find('|')));
    choices.remove_prefix(std::min(choices.size(), words.back().size() + 1));
  }
  return words;
}

std::string join_alternatives(const Words& words) {
  std::string out;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (k > 0) out += k + 1 < words.size() ? ", " : " or ";
    out += words[k];
  }
  return out;
}

// A candidate is near if it is one edit away, or one for every six of its letters, or if one word
// abbreviates the other.
std::string suggest_nearest(const Words& known, std::string_view word) {
  constexpr std::size_t kLettersPerEdit = 6;
  word = word.substr(0, kLongestEcho);
  std::string_view nearest;
  std::size_t fewest = std::string_view::npos;
  for (const std::string_view candidate : known) {
    const std::size_t edits = edit_distance(word, candidate);
    const bool near = edits <= std::max<std::size_t>(1, candidate.size() / kLettersPerEdit) ||
                      abbreviates(lower_case(word), lower_case(candidate));
    if (!near || edits >= fewest) continue;
    nearest = candidate;
    fewest = edits;
  }
  return nearest.empty() ? "" : text("; the nearest is ", nearest);
}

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

std::string exact_text(double value) {
  std::array<char, 32> letters{};
  const auto result = std::to_chars(letters.data(), letters.data() + letters.size(), value);
  return {letters.data(), result.ptr};
}

}  // namespace keel
