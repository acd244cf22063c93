// Keeps text from users fit for logs, reports and files that other programs decode as UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace keel {

inline bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

// The longest start of `text` that has at most `bytes` bytes and splits no character.
inline std::string_view whole_characters(std::string_view text, std::size_t bytes) {
  if (text.size() <= bytes) return text;
  for (int k = 0; k < 3 && bytes > 0 && continues_character(text[bytes]); ++k) --bytes;
  return text.substr(0, bytes);
}

// The number of bytes of the first character. 0 if that is a control character, or if the bytes
// are not UTF-8 (RFC 3629): cut short, longer than needed, a surrogate, or past U+10FFFF.
inline std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return lead >= ' ' && lead != 0x7F ? 1 : 0;
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead >= 0xF8 || length > text.size()) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!continues_character(byte)) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  const char32_t least = length == 2 ? 0xA0 : length == 3 ? 0x800 : 0x10000;
  return code >= least && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? length : 0;
}

// With ? for each byte that is not part of a printable character. A line then stays one line, and
// sends no command to a terminal.
inline std::string printable(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    result += length > 0 ? text.substr(0, length) : "?";
    text.remove_prefix(length > 0 ? length : 1);
  }
  return result;
}

}  // namespace keel
