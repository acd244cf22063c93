// What every layer of one handle shares: options, statistics, log, reductions and the clock.
#pragma once

#include "core/log.hpp"
#include "core/option.hpp"
#include "core/statistics.hpp"
#include "core/status.hpp"
#include "linalg/reducer.hpp"

namespace keel {

// Seconds on a steady clock.
double now();

class Context {
 public:
  Options options;
  Statistics statistics;
  Log log;
  Reducer reducer;
  bool stop_requested = false;  // ends the solve as soon as a callback returns

  // Clears the statistics and starts the clock.
  void begin_solve();
  double elapsed() const { return now() - began_; }
  bool past_deadline(double time) const { return time >= deadline_; }

  // Throws Interrupt once max_wall_time has passed. Evaluations and the monitor check by
  // themselves; an inner loop that runs long without either calls this. Collective.
  void check_time() const;

 private:
  double began_ = 0;
  double deadline_ = kInfinity;
};

}  // namespace keel
