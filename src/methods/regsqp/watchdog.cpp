#include "methods/regsqp/watchdog.hpp"

#include "subproblem/knob.hpp"

namespace keel {

void Watchdog::begin() {
  steps_left_ = 0;
  wait_ = KNOB(WWAIT, 2);
  penalty_ = KNOB(WPEN, 4);
}

bool Watchdog::grants_trial() { return !watching() && wait_-- <= 0; }

void Watchdog::depart(const Iterate& w, const Filter::Entry& entry) {
  newton_.save(w, snapshot_);
  departure_ = entry;
  steps_left_ = KNOB(WSTEPS, 5);
}

bool Watchdog::goes_well(const Filter::Entry& entry, double mu, double small_violation) {
  if (entry.merit(mu) < departure_.merit(mu) && entry.violation <= small_violation) {
    steps_left_ = wait_ = 0;
    penalty_ = std::max<int>(KNOB(WPEN, 4), penalty_ / 2);
    return true;
  }
  return --steps_left_ > 0;
}

void Watchdog::go_back(Iterate& w) {
  newton_.restore(snapshot_, w);
  steps_left_ = 0;
  wait_ = penalty_;
  penalty_ = std::min<int>(2 * penalty_, KNOB(WMAX, 64));
}

}  // namespace keel
