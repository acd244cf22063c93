#include "core/status.hpp"

#include <array>

namespace keel {

const char* status_name(int code) {
  static constexpr std::array kNames = {
      "error_internal",  "error_memory", "error_state", "error_unsupported", "error_option",
      "error_argument",  "solved",       "acceptable",  "infeasible",        "unbounded",
      "iteration_limit", "time_limit",   "stopped",     "evaluation_failed", "stalled"};
  if (code < KEEL_ERROR_INTERNAL || code > KEEL_STALLED) return "unknown";
  return kNames[code - KEEL_ERROR_INTERNAL];
}

}  // namespace keel
