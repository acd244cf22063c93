// The letters, numbers and names of an .nl file, in its text or its binary form.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ampl/index.hpp"
#include "ampl/reader/source.hpp"

namespace keel::ampl {

// A short, printable excerpt of `text` in quotation marks, for messages.
std::string quoted(std::string_view text);

// A record is a line of a text file. A binary file has the same fields with nothing between them.
// Every failure throws std::runtime_error with the line, or the byte of a binary file.
class Scanner {
 public:
  struct BinaryFormat {
    bool swap_bytes = false;
    bool short_operators = false;
  };

  explicit Scanner(Source source);

  // Checks that the line holds nothing more, and passes over comments and blank lines. Returns
  // false at the end of the file.
  bool try_next_record() {
    if (binary_) return cursor_ != end_ || refill_binary(1);
    if (cursor_[0] != '\n' || cursor_ + 1 == lines_end_ || cursor_[1] <= '#') return next_line();
    ++cursor_;
    ++line_;
    return true;
  }

  void next_record() {
    if (!try_next_record()) fail_truncated();
  }

  // The first byte of a record.
  char letter() { return *cursor_++; }

  Index integer() {
    Index value = 0;
    return !binary_ && read_digits(value) ? value : general_integer();
  }

  // An integer from 0 to limit - 1. `what` is a noun, such as "variable".
  Index index(Index limit, const char* what) {
    const Index value = integer();
    if (value < 0 || value >= limit) fail_index(value, limit, what);
    return value;
  }

  // The number of items that follow. The rest of the file must have room for them.
  Index count(const char* what);

  // Never NaN.
  double number() {
    Index value = 0;
    return !binary_ && read_digits(value) ? value : general_number();
  }

  Index operator_code() { return format_.short_operators ? short_integer() : integer(); }
  Index short_integer();
  std::string name();

  // A string constant, which may hold any bytes.
  std::string string();

  // For the header, which is text in either form.
  bool has_field();
  std::string_view rest_of_line() const;
  void skip_rest_of_line() { cursor_ += rest_of_line().size(); }
  void switch_to_binary(BinaryFormat format);

  std::int64_t bytes_left() const { return source_.size() - position(); }

  // Such as "line 12".
  std::string place() const;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  // The common case in text: a few digits and nothing else. Otherwise reads nothing.
  bool read_digits(Index& value) {
    constexpr int kMostDigits = 9;
    const char* const first = cursor_ + (*cursor_ == ' ' ? 1 : 0);
    const char* next = first;
    std::uint32_t sum = 0;
    for (; static_cast<unsigned char>(*next - '0') < 10; ++next) sum = 10 * sum + (*next - '0');
    if (next == first || next - first > kMostDigits || !ends_field(*next)) return false;
    cursor_ = next;
    value = static_cast<Index>(sum);
    return true;
  }

  static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }
  static bool ends_field(char c) { return c == '\n' || is_blank(c) || c == '#'; }

  bool next_line();
  bool refill_lines();
  bool refill_binary(std::size_t count);
  void read_more();
  Index general_integer();
  double general_number();
  std::string_view field();
  template <class Value>
  Value binary();
  std::int64_t position() const { return bytes_read_ - (end_ - cursor_); }
  [[noreturn]] void fail_truncated() const;
  [[noreturn]] void fail_index(Index value, Index limit, const char* what) const;
  [[noreturn]] void fail_expecting(const char* what, std::string_view found) const;

  Source source_;
  std::vector<char> buffer_;
  const char* cursor_ = nullptr;
  const char* lines_end_ = nullptr;  // in text, the buffer holds whole lines up to here
  char* end_ = nullptr;              // of the bytes read into the buffer
  std::int64_t bytes_read_ = 0;
  std::int64_t line_ = 0;
  bool exhausted_ = false;
  bool binary_ = false;
  BinaryFormat format_;
};

}  // namespace keel::ampl
