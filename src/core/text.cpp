#include "core/text.hpp"

#include <array>
#include <charconv>

namespace keel {
namespace {

std::string formatted(double value, std::chars_format format, int precision) {
  std::array<char, 64> buffer{};
  char* const begin = buffer.data();
  return {begin, std::to_chars(begin, begin + buffer.size(), value, format, precision).ptr};
}

}  // namespace

std::string number_text(double value, int digits) {
  return formatted(value, std::chars_format::general, digits);
}

std::string scientific_text(double value, int digits) {
  return formatted(value, std::chars_format::scientific, digits - 1);
}

}  // namespace keel
