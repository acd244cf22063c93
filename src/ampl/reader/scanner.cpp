#include "ampl/reader/scanner.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace keel::ampl {
namespace {

// Small enough to stay in the processor's cache.
constexpr std::int64_t kBufferSize = 1 << 16;

// std::from_chars takes no plus sign.
const char* after_plus(const char* text) {
  return text[0] == '+' && text[1] != '-' ? text + 1 : text;
}

}  // namespace

std::string quoted(std::string_view text) {
  constexpr std::size_t kLongest = 40;
  if (text.ends_with('\r')) text.remove_suffix(1);
  std::string excerpt(text.substr(0, kLongest));
  for (char& c : excerpt) c = c == '\t' ? ' ' : c < ' ' || c > '~' ? '?' : c;
  return '"' + excerpt + (text.size() > kLongest ? "...\"" : "\"");
}

// The scanner starts at the end of an imaginary line 0.
Scanner::Scanner(Source source)
    : source_(std::move(source)),
      buffer_(std::min(kBufferSize, source_.size() + 3), '\n'),
      cursor_(buffer_.data()),
      end_(buffer_.data() + 1) {
  read_more();
  lines_end_ = cursor_ + 1;
}

// Moves the unread bytes to the front, and fills all but the last byte of the buffer.
void Scanner::read_more() {
  const std::size_t kept = end_ - cursor_;
  std::memmove(buffer_.data(), cursor_, kept);
  if (2 * kept > buffer_.size()) buffer_.resize(2 * buffer_.size());
  const std::size_t room = buffer_.size() - 1 - kept;
  const std::size_t count = source_.read(buffer_.data() + kept, room);
  exhausted_ = count < room;
  bytes_read_ += static_cast<std::int64_t>(count);
  cursor_ = buffer_.data();
  end_ = buffer_.data() + kept + count;
}

// With the cursor on the last newline of the whole lines, finds more of them.
bool Scanner::refill_lines() {
  for (; cursor_ < end_; read_more()) {
    const std::size_t last = std::string_view(cursor_, end_).rfind('\n');
    lines_end_ = cursor_ + last + 1;
    if (last > 0) return true;
    if (!exhausted_) continue;
    if (lines_end_ == end_) break;
    *end_ = '\n';  // the last line lacks its own
    lines_end_ = end_ + 1;
    return true;
  }
  return false;
}

bool Scanner::next_line() {
  if (has_field()) fail("unexpected " + quoted(rest_of_line()) + " at the end of the line");
  do {
    skip_rest_of_line();
    if (cursor_ + 1 == lines_end_ && !refill_lines()) return false;
    ++cursor_;
    ++line_;
  } while (!has_field());
  return true;
}

bool Scanner::has_field() {
  while (is_blank(*cursor_)) ++cursor_;
  return !ends_field(*cursor_);
}

std::string_view Scanner::rest_of_line() const {
  const std::string_view lines(cursor_, lines_end_);
  return lines.substr(0, lines.find('\n'));
}

std::string_view Scanner::field() {
  has_field();
  const char* const first = cursor_;
  while (!ends_field(*cursor_)) ++cursor_;
  return {first, cursor_};
}

void Scanner::switch_to_binary(BinaryFormat format) {
  skip_rest_of_line();
  if (cursor_ < end_) ++cursor_;
  binary_ = true;
  format_ = format;
}

bool Scanner::refill_binary(std::size_t count) {
  while (cursor_ + count > end_ && !exhausted_) read_more();
  return cursor_ + count <= end_;
}

template <class Value>
Value Scanner::binary() {
  std::array<char, sizeof(Value)> bytes{};
  if (end_ - cursor_ < std::ssize(bytes) && !refill_binary(bytes.size())) {
    fail_truncated();
  }
  std::memcpy(bytes.data(), cursor_, bytes.size());
  cursor_ += bytes.size();
  if (format_.swap_bytes) std::ranges::reverse(bytes);
  return std::bit_cast<Value>(bytes);
}

Index Scanner::general_integer() {
  if (binary_) return binary<std::int32_t>();
  const std::string_view text = field();
  Index value = 0;
  const auto [end, error] = std::from_chars(after_plus(text.data()), cursor_, value);
  if (error == std::errc::result_out_of_range)
    fail("the integer " + quoted(text) + " is too large");
  if (error != std::errc() || end != cursor_) fail_expecting("an integer", text);
  return value;
}

Index Scanner::short_integer() { return binary_ ? binary<std::int16_t>() : integer(); }

double Scanner::general_number() {
  double value = 0;
  if (binary_) {
    value = binary<double>();
  } else {
    has_field();
    const auto [end, error] = std::from_chars(after_plus(cursor_), lines_end_, value);
    if (error == std::errc::invalid_argument || !ends_field(*end)) {
      fail_expecting("a number", field());
    }
    // strtod rounds such a number to zero or infinity.
    if (error == std::errc::result_out_of_range) value = std::strtod(cursor_, nullptr);
    cursor_ = end;
  }
  if (std::isnan(value)) fail("a number of the model is NaN");
  return value;
}

Index Scanner::count(const char* what) {
  const Index value = integer();
  if (value < 0) fail(std::string("the number of ") + what + " is negative");
  if (value > bytes_left()) {
    fail("the rest of the file is too short for " + std::to_string(value) + " " + what +
         "; it may be truncated");
  }
  return value;
}

std::string Scanner::name() {
  if (binary_) return string();
  const std::string_view text = field();
  if (text.empty()) fail_expecting("a name", text);
  return std::string(text);
}

// In text, the form is 5:hello.
std::string Scanner::string() {
  std::string text;
  if (binary_) {
    text.resize(count("characters"));
    for (char& c : text) c = binary<char>();
    return text;
  }
  std::size_t length = 0;
  const auto [colon, error] = std::from_chars(cursor_, lines_end_, length);
  if (error != std::errc() || *colon != ':') fail_expecting("a length and a colon", field());
  for (cursor_ = colon + 1; text.size() < length; ++cursor_) {
    text += *cursor_;
    if (*cursor_ != '\n') continue;
    if (cursor_ + 1 == lines_end_ && !refill_lines()) fail("the file ends inside a string");
    ++line_;
  }
  return text;
}

std::string Scanner::place() const {
  return binary_ ? "byte " + std::to_string(position())
                 : "line " + std::to_string(std::max<std::int64_t>(line_, 1));
}

void Scanner::fail(const std::string& cause) const {
  throw std::runtime_error(place() + ": " + cause);
}

void Scanner::fail_truncated() const { fail("the file ends too soon; it may be truncated"); }

void Scanner::fail_index(Index value, Index limit, const char* what) const {
  fail(std::string("there is no ") + what + " " + std::to_string(value) +
       (limit == 0 ? "; the header declares none"
                   : "; they are numbered from 0 to " + std::to_string(limit - 1)));
}

void Scanner::fail_expecting(const char* what, std::string_view found) const {
  fail(std::string("expected ") + what + ", but " +
       (found.empty() ? "the line ends" : "found " + quoted(found)));
}

}  // namespace keel::ampl
