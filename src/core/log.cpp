#include "core/log.hpp"

#include <cstdio>

namespace keel {

void Log::set_callback(keel_log_fn callback, void* user) {
  callback_ = callback;
  user_ = user;
}

void Log::emit(int level, const std::string& line) const {
  if (callback_ != nullptr) {
    callback_(level, line.c_str(), user_);
    return;
  }
  // A full or closed standard output is no reason to end a solve.
  static_cast<void>(std::puts(line.c_str()));
  static_cast<void>(std::fflush(stdout));
}

}  // namespace keel
