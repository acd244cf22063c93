#include "model/differences/differences.hpp"

#include <numeric>

namespace keel {
namespace {

// The cube root of the machine epsilon, where truncation, h^2, balances rounding, epsilon / h.
constexpr double kRelativeStep = 6.0554544523933395e-6;

// A large function rounds coarsely, so its step grows as its cube root, up to this size.
constexpr double kLargestFunction = 1e9;

// A step within this factor of kRelativeStep |x| needs no second opinion, up to |x| = kTrustedSize.
constexpr double kTrustedExcess = 3;

// 8^14 takes the step to that of a variable of size 1e-13.
constexpr double kShortening = 8;
constexpr int kMostShortenings = 14;

// Two estimates agree if they differ by this share of the bend, which makes the step about that
// share of the length over which the function is a parabola, or by this share of the slope.
constexpr double kBendShare = 1e-3;
constexpr double kSlopeShare = 1e-7;

// The rounding error of a function value, relative to the size of its terms.
constexpr double kRounding = 2 * kEpsilon;

}  // namespace

std::vector<Index> colour_columns(const Pattern& pattern) {
  std::vector<Index> source;
  const Pattern by_rows = transpose(pattern, source);
  std::vector<Index> colour(pattern.columns, 0);

  // A row with over half the columns would make the search quadratic, to save at most half.
  for (Index i = 0; i < pattern.rows; ++i) {
    if (by_rows.starts[i + 1] - by_rows.starts[i] <= std::max(pattern.columns / 2, 1000)) continue;
    std::iota(colour.begin(), colour.end(), 0);
    return colour;
  }

  std::vector<Index> barred_for(pattern.columns, -1);
  for (Index j = 0; j < pattern.columns; ++j) {
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const Index i = pattern.indices[k];
      for (Index p = by_rows.starts[i]; by_rows.indices[p] < j; ++p) {
        barred_for[colour[by_rows.indices[p]]] = j;
      }
    }
    while (barred_for[colour[j]] == j) ++colour[j];
  }
  return colour;
}

bool Differences::trusted(double step, double x) {
  return step <= kTrustedExcess * kRelativeStep * std::min(std::abs(x), kTrustedSize);
}

Differences::Differences(const Pattern& pattern)
    : pattern_(pattern),
      stencils_(pattern.columns),
      longer_stencils_(pattern.columns),
      estimates_(pattern.nonzeros()),
      longer_estimates_(pattern.nonzeros()),
      magnitudes_(pattern.rows),
      gauged_magnitudes_(pattern.rows),
      kept_steps_(pattern.columns),
      point_(pattern.columns),
      near_value_(pattern.rows),
      far_value_(pattern.rows) {
  const std::vector<Index> colour = colour_columns(pattern);
  for (Index j = 0; j < pattern.columns; ++j) {
    if (pattern.starts[j] < pattern.starts[j + 1]) order_.push_back(j);
  }
  std::ranges::sort(order_, {}, [&](Index j) { return std::pair(colour[j], j); });
  for (Index k = 0; k < length(order_); ++k) {
    if (k == 0 || colour[order_[k]] != colour[order_[k - 1]]) group_starts_.push_back(k);
  }
  group_starts_.push_back(length(order_));
  open_.reserve(order_.size());
}

void Differences::forget_steps() {
  fill(kept_steps_, 0);
  fill(gauged_magnitudes_, 0);
}

bool Differences::evaluate(const VectorFunction& function, View x, View value, const Bounds& bounds,
                           Span values, const Steps& steps) {
  const Task task{function, x, value, bounds, values};
  copy(x, point_);
  fill(values, 0);
  std::ranges::fill(stencils_, Stencil());
  const bool noisy = steps.gauge != nullptr && steps.gauge->noisy();
  if (noisy && steps.fixed == 0) return evaluate_noisy(task, *steps.gauge, steps.errors);
  for (Index colour = 0; colour < colours(); ++colour) {
    if (!first_estimates(task, group(colour), steps.fixed)) return false;
  }
  measure_rows(task);
  for (Index colour = 0; colour < colours() && steps.fixed == 0; ++colour)
    refine(task, group(colour));
  if (noisy) {
    follow_noise(task, *steps.gauge);
    for (const Index j : order_) {
      const double gain = stencils_[j].step > 0 ? stencils_[j].gain() : 0;
      for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k)
        steps.errors[k] = gain * steps.gauge->levels()[pattern_.indices[k]];
    }
  }
  return all_finite(values);
}

Differences::Columns Differences::group(Index colour) const {
  return Columns(order_).subspan(group_starts_[colour],
                                 group_starts_[colour + 1] - group_starts_[colour]);
}

// Those of variables that can move.
void Differences::open_columns(const Task& task, Columns columns) {
  open_.clear();
  for (const Index j : columns) {
    if (task.bounds.lower[j] < task.bounds.upper[j]) open_.push_back(j);
  }
}

bool Differences::first_estimates(const Task& task, Columns columns, double fixed_step) {
  open_columns(task, columns);
  for (const Index j : open_) {
    double size = 1;
    for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k) {
      size = project(std::abs(task.value[pattern_.indices[k]]), size, kLargestFunction);
    }
    const double step = fixed_step > 0 ? fixed_step : kRelativeStep * std::cbrt(size);
    stencils_[j].step = step * std::max(1.0, std::abs(task.x[j]));
  }
  if (!estimate(task, open_)) return false;
  write_estimates(task);
  return true;
}

void Differences::write_estimates(const Task& task) {
  for (const Index j : open_) {
    for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k) {
      // A slope that a few roundings of x would change altogether is noise. As a row of J it would
      // pass for a direction.
      const double noise =
          64 * kEpsilon * std::abs(task.x[j]) / stencils_[j].step * estimates_[k].bend;
      task.values[k] = std::abs(estimates_[k].slope) > noise ? estimates_[k].slope : 0;
    }
  }
}

// A constraint near zero is a sum of terms that cancel, and |J x| shows their size. The slopes of
// small variables are not yet to be believed.
void Differences::measure_rows(const Task& task) {
  for (Index i = 0; i < pattern_.rows; ++i) magnitudes_[i] = std::abs(task.value[i]);
  for (const Index j : order_) {
    if (std::abs(task.x[j]) < 1) continue;
    for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k) {
      magnitudes_[pattern_.indices[k]] += std::abs(task.values[k] * task.x[j]);
    }
  }
}

void Differences::refine(const Task& task, Columns columns) {
  open_.clear();
  for (const Index j : columns) {
    if (!trusted(stencils_[j].step, task.x[j])) open_.push_back(j);
  }
  for (int level = 0; level < kMostShortenings && !open_.empty(); ++level) {
    shorten(kShortening);
    if (!estimate(task, open_)) return;
    const bool last = level + 1 == kMostShortenings;
    std::erase_if(open_, [&](Index j) { return settle(task, j, last); });
  }
}

// Keeps the stencils and estimates of the open columns as the longer ones.
void Differences::shorten(double factor) {
  for (const Index j : open_) {
    longer_stencils_[j] = stencils_[j];
    stencils_[j].step /= factor;
    for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k)
      longer_estimates_[k] = estimates_[k];
  }
}

// Richardson's extrapolation adds this share of the change from the longer estimate to the shorter,
// since the truncation error is proportional to near * far.
double Differences::extrapolation_share(Index j) const {
  const Stencil& longer = longer_stencils_[j];
  const double ratio = (longer.near / stencils_[j].near) * (longer.far / stencils_[j].far);
  return std::abs(ratio) > 2 ? 1 / (ratio - 1) : 0;
}

// Compares column j at two steps, and writes it unless a still shorter step is needed.
bool Differences::settle(const Task& task, Index j, bool last) {
  const Stencil& stencil = stencils_[j];
  const auto gap = [&](Index k) { return estimates_[k].slope - longer_estimates_[k].slope; };

  // Beside a distant origin, |J x| overstates the terms, and truncation would pass for noise.
  const View sizes = std::abs(task.x[j]) > kTrustedSize ? task.value : magnitudes_;
  const auto noise = [&](Index k) {
    return kRounding * std::abs(sizes[pattern_.indices[k]]) / stencil.step;
  };

  bool agree = true;
  bool vanished = false;
  for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k) {
    const Estimate& longer = longer_estimates_[k];
    // A bend that grows as the step shrinks belongs to a feature that both steps jump over.
    if (std::max(std::abs(gap(k)), estimates_[k].bend - longer.bend) <=
        noise(k) + kBendShare * longer.bend + kSlopeShare * std::abs(longer.slope)) {
      continue;
    }
    const bool zero = estimates_[k].slope == 0 && estimates_[k].bend == 0;
    vanished = vanished || zero;
    agree = agree && zero;
  }

  // The step has vanished in rounding that measure_rows could not see: the first one stands. But if
  // other rows disagree too, the first step has reached a narrow peak from its flat tail.
  if (vanished && agree) return true;
  if (!agree && !last && !trusted(stencil.step, task.x[j])) return false;

  // Beside a distant origin, even the step that is trusted may be long for the function.
  const bool smooth = agree || (!last && std::abs(task.x[j]) > kTrustedSize);
  const double share = smooth ? extrapolation_share(j) : 0;
  for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k) {
    task.values[k] = std::abs(gap(k)) <= noise(k) ? longer_estimates_[k].slope
                                                  : estimates_[k].slope + share * gap(k);

    // The size of a variable at zero is read from its slopes, and noise would suggest a huge one.
    if (task.x[j] == 0 && std::abs(task.values[k]) <= noise(k)) task.values[k] = 0;
  }
  return true;
}

// Where a probe is undefined, bisection finds the columns at fault, and each looks for a side and
// a step that stay in the domain.
bool Differences::estimate(const Task& task, Columns columns) {
  if (columns.empty() || probe(task, columns, Side::kBoth)) return true;
  if (columns.size() > 1) {
    const std::size_t half = columns.size() / 2;
    return estimate(task, columns.first(half)) && estimate(task, columns.subspan(half));
  }
  for (int level = 0; level < kMostShortenings; ++level) {
    if (probe(task, columns, Side::kAbove) || probe(task, columns, Side::kBelow)) return true;
    stencils_[columns[0]].step /= kShortening;
  }
  return false;
}

bool Differences::probe(const Task& task, Columns columns, Side side) {
  for (const Index j : columns) {
    if (!place(task, j, side)) return false;
  }
  const auto evaluate_at = [&](double Stencil::*offset, Span out) {
    for (const Index j : columns) {
      point_[j] =
          project(task.x[j] + stencils_[j].*offset, task.bounds.lower[j], task.bounds.upper[j]);
    }
    const bool defined = task.function(point_, out);
    for (const Index j : columns) point_[j] = task.x[j];
    return defined;
  };
  if (!evaluate_at(&Stencil::near, near_value_) || !evaluate_at(&Stencil::far, far_value_)) {
    return false;
  }

  for (const Index j : columns) {
    const double near = stencils_[j].near;
    const double far = stencils_[j].far;
    for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k) {
      const Index i = pattern_.indices[k];
      const double to_near = (near_value_[i] - task.value[i]) / near;
      const double to_far = (far_value_[i] - task.value[i]) / far;
      const double shift = near == far ? 0 : (to_near - to_far) * (near / (far - near));
      estimates_[k] = {to_near + shift, std::abs(to_far - to_near)};
    }
  }
  return true;
}

// Fits column j's stencil between its bounds. False if there is no room on that side.
bool Differences::place(const Task& task, Index j, Side side) {
  const double x = task.x[j];
  const double above = task.bounds.upper[j] - x;
  const double below = x - task.bounds.lower[j];
  Stencil& stencil = stencils_[j];
  const auto exact = [x](double offset) { return (x + offset) - x; };

  if (side == Side::kBoth && std::min(above, below) >= stencil.step) {
    stencil.near = exact(-stencil.step);
    stencil.far = exact(stencil.step);
  } else {
    const bool up = side == Side::kBoth ? above >= below : side == Side::kAbove;
    const double reach = std::min(2 * stencil.step, up ? above : below);
    if (reach <= 0) return false;
    stencil.step = reach / 2;
    stencil.far = exact(up ? reach : -reach);
    stencil.near = exact(stencil.far / 2);
  }
  if (stencil.near == 0) stencil.near = stencil.far;  // the bounds are neighbouring doubles
  return stencil.far != 0;
}

}  // namespace keel
