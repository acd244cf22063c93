// First derivatives by differences, for models that give none.
#pragma once

#include "linalg/sparse.hpp"
#include "model/differences/noise_gauge.hpp"

namespace keel {

// Greedy colouring (Curtis, Powell and Reid): no two columns of one colour share a row.
std::vector<Index> colour_columns(const Pattern& pattern);

// The Jacobian of a function with a known pattern; a gradient is the case of one dense row.
// Columns that share no row are moved together, and no probe leaves the bounds.
//
// Differences are central, or one-sided of second order beside a bound or the edge of the domain.
// They cost two evaluations a colour. Where the first step may be too long for a variable, since
// it is far from 1 in size, the step is shortened until two estimates agree. A noisy function costs
// four, with the steps of noisy_differences.cpp.
class Differences {
 public:
  struct Steps {
    double fixed;       // if positive, each step is this times max(1, |x|)
    NoiseGauge* gauge;  // may be null
    Span errors;        // if the gauge finds noise, gets the error of each entry
  };

  // Colours the pattern, which must outlive this object.
  explicit Differences(const Pattern& pattern);

  // `value` is the function at x. Columns of fixed variables come out zero. False if some column
  // is undefined on both sides. Allocates nothing.
  bool evaluate(const VectorFunction& function, View x, View value, const Bounds& bounds,
                Span values, const Steps& steps = {});

  // Those for a noisy function are otherwise kept from one point to the next.
  void forget_steps();

  Index colours() const { return length(group_starts_) - 1; }

 private:
  using Columns = std::span<const Index>;

  // A column is probed at x + near and x + far: on both sides of x, or at h and 2 h on one.
  struct Stencil {
    double step = 0;
    double near = 0;
    double far = 0;

    double gain() const;
  };

  // The parabola through three values of one entry.
  struct Estimate {
    double slope = 0;
    double bend = 0;  // the change of slope across the stencil
  };

  struct Task {
    const VectorFunction& function;
    View x;
    View value;
    const Bounds& bounds;
    Span values;
  };

  enum class Side { kBoth, kAbove, kBelow };

  // A larger x may be a time stamp, whose size says nothing about the length over which it matters.
  static constexpr double kTrustedSize = 100;

  static bool trusted(double step, double x);
  Columns group(Index colour) const;
  void open_columns(const Task& task, Columns columns);
  bool first_estimates(const Task& task, Columns columns, double fixed_step);
  void write_estimates(const Task& task);
  void shorten(double factor);
  double extrapolation_share(Index j) const;
  bool evaluate_noisy(const Task& task, NoiseGauge& gauge, Span errors);
  void follow_noise(const Task& task, NoiseGauge& gauge);
  bool settle_noisy(const Task& task, const NoiseGauge& gauge, Index j, int level, Span errors);
  void measure_rows(const Task& task);
  void refine(const Task& task, Columns columns);
  bool settle(const Task& task, Index j, bool last);
  bool estimate(const Task& task, Columns columns);
  bool probe(const Task& task, Columns columns, Side side);
  bool place(const Task& task, Index j, Side side);

  const Pattern& pattern_;
  std::vector<Index> order_;         // the columns that have entries, by colour
  std::vector<Index> group_starts_;  // where each colour begins in order_
  std::vector<Index> open_;          // the columns of a group that are still being worked on
  std::vector<Stencil> stencils_;
  std::vector<Stencil> longer_stencils_;
  std::vector<Estimate> estimates_;  // by entry
  std::vector<Estimate> longer_estimates_;
  Vector magnitudes_;         // by row: the size of the terms whose rounding the function suffers
  Vector gauged_magnitudes_;  // when the noise was last measured
  Vector kept_steps_;
  Vector point_;
  Vector near_value_;
  Vector far_value_;
};

}  // namespace keel
