// Text for logs and messages, written alike in every locale.
#pragma once

#include <string>
#include <string_view>

namespace keel {

// To `digits` significant digits.
std::string number_text(double value, int digits = 6);
std::string scientific_text(double value, int digits);

inline void append_text(std::string& out, std::string_view part) { out += part; }
inline void append_text(std::string& out, double part) { out += number_text(part); }
inline void append_text(std::string& out, int part) { out += std::to_string(part); }
inline void append_text(std::string& out, long part) { out += std::to_string(part); }
inline void append_text(std::string& out, long long part) { out += std::to_string(part); }
inline void append_text(std::string& out, unsigned long part) { out += std::to_string(part); }

// The parts joined. Nothing is read as a format.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::string out;
  (append_text(out, parts), ...);
  return out;
}

}  // namespace keel
