// The small functions that programs take from Ipopt.
#ifndef KEEL_IP_UTILS_HPP
#define KEEL_IP_UTILS_HPP

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <ctime>
#include <limits>

#include "IpDebug.hpp"

namespace Ipopt {

// Two or more arguments, of any arithmetic types.
template <class T>
T Max(T last) {
  return last;
}
template <class T, class... Rest>
typename std::common_type<T, Rest...>::type Max(T first, Rest... rest) {
  return std::max<typename std::common_type<T, Rest...>::type>(first, Max(rest...));
}

template <class T>
T Min(T last) {
  return last;
}
template <class T, class... Rest>
typename std::common_type<T, Rest...>::type Min(T first, Rest... rest) {
  return std::min<typename std::common_type<T, Rest...>::type>(first, Min(rest...));
}

inline bool IsFiniteNumber(Number value) { return std::isfinite(value); }

// Seconds, from an arbitrary origin.
inline Number CpuTime() { return static_cast<Number>(std::clock()) / CLOCKS_PER_SEC; }
inline Number WallclockTime() {
  return std::chrono::duration<Number>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline int Snprintf(char* out, long capacity, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int size = std::vsnprintf(out, static_cast<std::size_t>(capacity), format, arguments);
  va_end(arguments);
  return size;
}

}  // namespace Ipopt

#endif  // KEEL_IP_UTILS_HPP
