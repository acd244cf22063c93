#include "methods/regsqp/watchdog.hpp"

namespace keel {
namespace {

constexpr int kTrialSteps = 5;

// Cut steps before the first trial, and after a failed one.
constexpr int kFirstWait = 2;
constexpr int kLongWait = 4;

}  // namespace

void Watchdog::begin() {
  steps_left_ = 0;
  wait_ = kFirstWait;
}

bool Watchdog::grants_trial() { return !watching() && wait_-- <= 0; }

void Watchdog::depart(const Iterate& w) {
  point_.save(w, snapshot_);
  steps_left_ = kTrialSteps;
}

bool Watchdog::goes_well(const Iterate& w, double mu, double small_violation) {
  const double change =
      w.f - snapshot_.w.f + mu * (point_.barrier_value() - snapshot_.barrier_value);
  if (change < 0 && point_.violation() <= small_violation) {
    steps_left_ = wait_ = 0;
    return true;
  }
  return --steps_left_ > 0;
}

void Watchdog::go_back(Iterate& w) {
  point_.restore(snapshot_, w);
  steps_left_ = 0;
  wait_ = kLongWait;
}

}  // namespace keel
