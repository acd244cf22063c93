// The course of a solve, for the plots of its report, in a fixed amount of memory.
#pragma once

#include "core/statistics.hpp"

namespace keel {

class History {
 public:
  struct Sample {
    std::int64_t iteration = 0;
    double objective = 0;
    double violation = 0;
    double stationarity = 0;
  };

  // Forgets the last solve. Only the first call allocates.
  void begin_solve();

  // Takes the figures of the current iterate.
  void add(const Statistics& figures);

  // Evenly spaced iterates, from the first to the latest. A short solve has them all.
  std::span<const Sample> samples() const { return samples_; }

 private:
  std::vector<Sample> samples_;
  std::int64_t seen_ = 0;
  std::int64_t stride_ = 1;
};

}  // namespace keel
