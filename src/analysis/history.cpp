#include "analysis/history.hpp"

namespace keel {
namespace {

constexpr std::size_t kMostSamples = 256;  // about one for each point across a plot

}  // namespace

void History::begin_solve() {
  samples_.reserve(kMostSamples);
  samples_.clear();
  seen_ = 0;
  stride_ = 1;
}

void History::add(const Statistics& figures) {
  // The last sample may have been kept only for being the latest.
  if (seen_ > 0 && (seen_ - 1) % stride_ != 0) samples_.pop_back();
  if (samples_.size() == kMostSamples) {
    for (std::size_t k = 0; 2 * k < kMostSamples; ++k) samples_[k] = samples_[2 * k];
    samples_.resize(kMostSamples / 2);
    stride_ *= 2;
  }
  samples_.push_back(
      {figures.iterations, figures.objective, figures.violation, figures.stationarity});
  ++seen_;
}

}  // namespace keel
