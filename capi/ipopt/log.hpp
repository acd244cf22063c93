// Writing to a Journalist. Numbers become text first, so the locale plays no part.
#pragma once

#include "IpJournalist.hpp"
#include "core/text.hpp"

namespace keel::ipopt {

inline bool shows(const Ipopt::Journalist& journalist, Ipopt::EJournalLevel level) {
  return journalist.ProduceOutput(level, Ipopt::J_MAIN);
}

template <class... Parts>
void write_line(const Ipopt::Journalist& journalist, Ipopt::EJournalLevel level,
                const Parts&... parts) {
  if (!shows(journalist, level)) return;
  journalist.Printf(level, Ipopt::J_MAIN, "%s\n", text(parts...).c_str());
  journalist.FlushBuffer();
}

// Aligned to the right of a column, after one blank at least.
inline std::string pad(const std::string& content, std::size_t width) {
  return std::string(content.size() < width ? width - content.size() : 1, ' ') + content;
}

}  // namespace keel::ipopt
