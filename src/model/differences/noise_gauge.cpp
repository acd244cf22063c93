#include "model/differences/noise_gauge.hpp"

#include <array>
#include <utility>

#include "linalg/noise.hpp"

namespace keel {
namespace {

// The points are `spacing` times each variable's length apart. That length is |x|, but at least
// `least_length`. The first line is about as long as the step of an ordinary difference. The later
// ones are for outputs that did not move along it, as happens in single precision.
struct Line {
  double spacing;
  double least_length;
};
constexpr Line kLines[] = {{1e-6, 0}, {3e-5, 1e-2}, {1e-3, 1}};

// A larger x may be a time stamp, whose size says nothing about the length over which it matters.
constexpr double kLongestLength = 100;

// Estimates from three successive orders are those of noise if they agree within this factor.
constexpr double kAgreement = 4;

double longest_length(double size) { return std::max(kLongestLength, 1e-6 * size); }

using Column = std::array<double, NoiseGauge::kSamples>;

// In units of the spacing. At even distances, the rounding errors of a line can all be the same.
double position(int k) { return k + noise(k, 1) / 3; }

// Turns the divided differences of one order into those of the next, which are one fewer.
void difference(int order, Column& column) {
  for (int k = 0; k + order < NoiseGauge::kSamples; ++k)
    column[k] = (column[k + 1] - column[k]) / (position(k + order) - position(k));
}

// By order: the standard deviation of each difference, if that of the samples is 1.
std::array<Column, NoiseGauge::kSamples> make_gains() {
  std::array<Column, NoiseGauge::kSamples> gains{};
  for (int sample = 0; sample < NoiseGauge::kSamples; ++sample) {
    Column unit{};
    unit[sample] = 1;
    for (int order = 1; order < NoiseGauge::kSamples; ++order) {
      difference(order, unit);
      for (int k = 0; k < NoiseGauge::kSamples; ++k)
        gains[order][k] = std::hypot(gains[order][k], unit[k]);
    }
  }
  return gains;
}

}  // namespace

NoiseGauge::NoiseGauge(Index n, Index outputs)
    : levels_(outputs),
      kept_levels_(outputs),
      largest_terms_(outputs),
      open_(outputs),
      point_(n),
      samples_(std::size_t{kSamples} * outputs) {}

void NoiseGauge::reset(double precision) {
  precision_ = precision;
  measured_ = noisy_ = false;
  share_ = 0;
  first_reach_ = 0;
  fill(levels_, 0);
  fill(largest_terms_, 0);
}

void NoiseGauge::measure(const VectorFunction& function, View x, View value, const Bounds& bounds,
                         bool wide) {
  measured_ = true;
  if (precision_ > 0) {
    noisy_ = precision_ > kLeastNoise;
    share_ = precision_;
    for (Index i = 0; i < length(value); ++i)
      levels_[i] = precision_ * std::max(1.0, std::abs(value[i]));
    return;
  }
  measure_from(first_reach_, function, x, bounds);

  // A simulation that adapts its steps is smooth between jumps, which only a longer line meets.
  for (int reach = first_reach_ + 1; wide && reach < length(std::span(kLines)); ++reach) {
    const double before = std::exchange(share_, 0);
    kept_levels_ = levels_;
    measure_from(reach, function, x, bounds);
    if (share_ > std::max(kLeastNoise, kAgreement * kAgreement * before)) {
      first_reach_ = reach;
    } else {
      share_ = before;
      levels_ = kept_levels_;
    }
  }
  noisy_ = share_ > kLeastNoise;
}

void NoiseGauge::measure_from(int first, const VectorFunction& function, View x,
                              const Bounds& bounds) {
  const double largest = norm_inf(x);
  std::ranges::fill(open_, 1);
  for (int reach = first; reach < length(std::span(kLines)); ++reach) {
    if (std::ranges::count(open_, 1) == 0) break;
    if (!sample(function, x, bounds, reach)) continue;

    // The share of the largest |x| that the line covers. The rounding of that x is not noise.
    const double extent = kSamples * kLines[reach].spacing * longest_length(largest) /
                          std::max(largest, kLongestLength);
    for (Index i = 0; i < length(levels_); ++i) {
      if (open_[i] != 0 && read_table(i, extent)) open_[i] = 0;
    }
  }
}

// The line begins a little away from x, since a solve that stalls may have stopped on a kink.
bool NoiseGauge::sample(const VectorFunction& function, View x, const Bounds& bounds, int reach) {
  const Line& line = kLines[reach];
  const std::size_t outputs = levels_.size();
  for (int k = 0; k < kSamples; ++k) {
    for (Index j = 0; j < length(x); ++j) {
      const double size = std::abs(x[j]);
      const double own = project(size, line.least_length, longest_length(size));
      const double above = bounds.upper[j] - x[j];
      const double below = x[j] - bounds.lower[j];
      double whole = 2 * kSamples * line.spacing * own * noise(j);
      if (whole > above || -whole > below) whole = std::abs(whole) * (above > below ? 1 : -1);
      point_[j] =
          x[j] + project(whole, -below, above) * (position(k) + kSamples / 2.0) / (2 * kSamples);
    }
    if (std::ranges::equal(point_, x)) return false;
    if (!function(point_, Span(samples_).subspan(k * outputs, outputs))) return false;
  }
  return true;
}

// False if most of the output's samples repeat.
bool NoiseGauge::read_table(Index i, double extent) {
  static const auto gains = make_gains();
  Column column{};
  for (int k = 0; k < kSamples; ++k) column[k] = samples_[k * levels_.size() + i];
  const double size = std::abs(column[0]);
  const double change = std::abs(column.back() - column[0]);

  Column levels{};  // by order
  std::array<bool, kSamples> alternates{};
  for (int order = 1; order < kSamples - 1; ++order) {
    const Span differences = Span(column).first(kSamples - order);
    difference(order, column);
    if (order == 1 && std::ranges::count(differences, 0.0) >= kSamples / 2) return false;
    for (Index k = 0; k < length(differences); ++k)
      levels[order] = std::hypot(levels[order], column[k] / gains[order][k]);
    levels[order] /= std::sqrt(length(differences));
    alternates[order] = std::ranges::min(differences) < 0 && std::ranges::max(differences) > 0;
  }
  for (int order = 1; order < kSamples - 3; ++order) {
    const auto [low, high] = std::minmax({levels[order], levels[order + 1], levels[order + 2]});
    if (!alternates[order] || high > kAgreement * low) continue;
    record(i, high, size + std::max(0.0, change - kAgreement * high) / extent);
    break;
  }
  return true;
}

// Where a function and its slope go to zero, its rounding does not. So the largest terms count.
void NoiseGauge::record(Index i, double level, double terms) {
  levels_[i] = level;
  largest_terms_[i] = std::max(largest_terms_[i], terms);
  share_ = std::max(share_, level / std::max(largest_terms_[i], level));
}

}  // namespace keel
