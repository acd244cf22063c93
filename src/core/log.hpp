// The log: lines for standard output or the user's callback. A line above the level costs nothing.
#pragma once

#include "core/text.hpp"
#include "keel/keel.h"

namespace keel {

class Log {
 public:
  void set_callback(keel_log_fn callback, void* user);
  void set_level(int level) { level_ = level; }
  bool shows(int level) const { return level <= level_; }

  template <class... Parts>
  void write(int level, const Parts&... parts) const {
    if (shows(level)) emit(level, text(parts...));
  }

  template <class... Parts>
  void detail(const Parts&... parts) const {
    write(KEEL_LOG_DETAIL, "      ", parts...);
  }

 private:
  void emit(int level, const std::string& line) const;

  int level_ = 0;
  keel_log_fn callback_ = nullptr;
  void* user_ = nullptr;
};

}  // namespace keel
