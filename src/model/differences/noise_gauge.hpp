// Measures the noise in the values of a function, from a table of differences along a short line
// (Moré and Wild, 2011). The differences of a smooth function fall quickly with their order. Those
// of noise do not, and each order gives an estimate of its standard deviation.
#pragma once

#include <functional>

#include "core/iterate.hpp"

namespace keel {

// Writes the function at x; false where it is undefined.
using VectorFunction = std::function<bool(View x, Span out)>;

class NoiseGauge {
 public:
  // Noise below this share of a function's terms is left to the allowances for rounding.
  static constexpr double kLeastNoise = 1e-13;

  static constexpr int kSamples = 8;

  NoiseGauge(Index n, Index outputs);

  // Begins a solve. A positive `precision` p is taken on trust: the noise is p max(1, |value|).
  void reset(double precision);

  // Takes 8 evaluations beside x, or up to 24 if some output is constant or coarsely rounded. With
  // `wide` it also tries longer lines, and keeps to one that shows far more noise. `value` is
  // the function at x. No point leaves the bounds. Allocates nothing.
  void measure(const VectorFunction& function, View x, View value, const Bounds& bounds, bool wide);

  bool measured() const { return measured_; }

  // Whether some output has shown far more noise than rounding in double precision causes. It
  // stays true until reset().
  bool noisy() const { return noisy_; }

  // By output: the standard deviation that was last measured.
  View levels() const { return levels_; }

  // The largest that one has been, as a share of the output's terms.
  double share() const { return share_; }

 private:
  void measure_from(int first, const VectorFunction& function, View x, const Bounds& bounds);
  bool sample(const VectorFunction& function, View x, const Bounds& bounds, int reach);
  bool read_table(Index i, double extent);
  void record(Index i, double level, double terms);

  double precision_ = 0;
  double share_ = 0;
  int first_reach_ = 0;  // the line that measurements begin with
  bool measured_ = false;
  bool noisy_ = false;
  Vector levels_;
  Vector kept_levels_;
  Vector largest_terms_;
  std::vector<char> open_;  // the outputs that have not yet moved enough to tell
  Vector point_;
  Vector samples_;  // kSamples vectors of outputs
};

}  // namespace keel
