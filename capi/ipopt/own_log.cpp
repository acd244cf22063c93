#include "own_log.hpp"

#include <algorithm>

#include "log.hpp"

namespace keel::ipopt {

// Keel's log appears at Ipopt's print levels 3 (summary), 6 (its table) and 7 (details), unless
// keel.print_level asks for it.
void OwnLog::connect(Solver& solver, const Settings& settings) {
  static constexpr Ipopt::EJournalLevel kLevels[] = {Ipopt::J_SUMMARY, Ipopt::J_DETAILED,
                                                     Ipopt::J_MOREDETAILED};
  const bool asked = settings.keel.contains("print_level");
  if (!asked) {
    const auto shown = [&](Ipopt::EJournalLevel level) { return shows(journalist_, level); };
    solver.set_number_option("print_level", 1.0 * std::ranges::count_if(kLevels, shown));
  }
  has_table_ = asked && solver.number_option("print_level") >= KEEL_LOG_ITERATIONS;
  solver.set_log_callback([this, asked](int level, std::string_view line) {
    if (holding_ && level == KEEL_LOG_SUMMARY) {
      held_ += text("\nKeel: ", line);
    } else {
      write_line(journalist_, kLevels[asked ? 0 : level - KEEL_LOG_SUMMARY], "Keel: ", line);
    }
  });
}

void OwnLog::release() {
  if (!held_.empty()) write_line(journalist_, Ipopt::J_SUMMARY, held_);
  held_.clear();
  holding_ = false;
}

}  // namespace keel::ipopt
