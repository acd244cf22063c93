// The format of ipopt.opt: names and values separated by blanks or line breaks. A value may be in
// double quotes, and # starts a comment.
#include "options_stream.hpp"

#include <unistd.h>

#include <iterator>
#include <stdexcept>

#include "core/options_file.hpp"
#include "endings.hpp"
#include "log.hpp"
#include "option_store.hpp"

namespace keel::ipopt {
namespace {

struct Token {
  std::string_view word;
  int line;
};

std::vector<Token> split_tokens(std::string_view rest) {
  std::vector<Token> tokens;
  for (int line = 1; !rest.empty();) {
    const char first = rest.front();
    std::size_t size = 1;
    if (first == '\n') {
      ++line;
    } else if (first == '#') {
      size = rest.find('\n');
    } else if (const std::size_t end = first == '"' ? rest.find_first_of("\"\n", 1) : rest.npos;
               end != rest.npos && rest[end] == '"') {
      size = end + 1;
      tokens.push_back({rest.substr(1, end - 1), line});
    } else if (kBlanks.find(first) == kBlanks.npos) {
      size = rest.find_first_of(" \t\n\v\f#");
      tokens.push_back({rest.substr(0, size), line});
    }
    rest.remove_prefix(std::min(size, rest.size()));
  }
  return tokens;
}

// A word on a later line is a value unless it is the name of an option.
bool has_value(std::span<const Token> tokens) {
  return tokens.size() > 1 && (tokens[1].line == tokens[0].line || !resolve_option(tokens[1].word));
}

// Takes one option from the front of `tokens`, or returns why it cannot.
std::optional<std::string> take_option(std::span<const Token>& tokens, bool allow_clobber,
                                       Ipopt::OptionsList::Entries& entries,
                                       const Ipopt::Journalist& journalist) {
  const std::string_view name = tokens[0].word;
  const bool known = resolve_option(name).has_value() || entries.contains(program_key(name));
  if (known && !has_value(tokens)) return text("option ", name, " has no value");
  if (known) tokens = tokens.subspan(1);
  const std::string value(tokens[0].word);
  if (value.find('\0') != value.npos) return "this is not text in UTF-8 or UTF-16";
  return store_option(entries, name, std::nullopt, {value, allow_clobber, false}, &journalist);
}

}  // namespace

std::optional<std::string> read_options(std::string_view bytes, bool allow_clobber,
                                        Ipopt::OptionsList::Entries& entries,
                                        const Ipopt::Journalist& journalist) {
  const std::string plain = decode_options(bytes);
  const std::vector<Token> all = split_tokens(plain);
  Ipopt::OptionsList::Entries changed = entries;
  BadLines bad;
  for (std::span<const Token> tokens = all; !tokens.empty();) {
    const auto fault = take_option(tokens, allow_clobber, changed, journalist);
    const int line = tokens[0].line;
    if (fault) bad.add(line, *fault);
    do {
      tokens = tokens.subspan(1);
    } while (fault && !tokens.empty() && tokens[0].line == line);
  }
  if (!bad.empty()) return bad.describe();
  entries = std::move(changed);
  return std::nullopt;
}

std::optional<std::string> read_if_present(const std::string& path) {
  if (access(path.c_str(), F_OK) != 0) return std::nullopt;
  try {
    return read_options_bytes(path.c_str());
  } catch (const std::runtime_error& error) {
    throw Refusal{Ipopt::Invalid_Option, error.what()};
  }
}

std::string read_to_end(std::istream& stream) {
  if (!stream) return "";
  return {std::istreambuf_iterator<char>(stream), {}};
}

}  // namespace keel::ipopt

bool Ipopt::OptionsList::ReadFromStream(const Journalist& journalist, std::istream& stream,
                                        bool allow_clobber) {
  namespace ipopt = keel::ipopt;
  const auto fault =
      ipopt::read_options(ipopt::read_to_end(stream), allow_clobber, entries_, journalist);
  if (fault) ipopt::write_line(journalist, J_ERROR, "Keel: in the options, ", *fault);
  return !fault;
}
