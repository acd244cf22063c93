// The steps of Differences for a function with noise.
//
// Each column is estimated with a step and with a third of it, and the two are extrapolated to
// fourth order. Their gap shows the truncation error. The step is shortened until that is below the
// error that the noise causes, and is kept for the next point.
#include "core/noise.hpp"
#include "linalg/noise.hpp"
#include "model/differences/differences.hpp"

namespace keel {
namespace {

constexpr double kRatio = 3;
constexpr int kMostLevels = 25;

// The longest step, over a variable's length. One that needed no shortening grows by kGrowth.
constexpr double kLongestStep = 0.2;
constexpr double kGrowth = 2;

// A step is too short to be resolved below this share of x.
constexpr double kShortestStep = 1e-11;

}  // namespace

// The standard deviation of the slope, for values with a standard deviation of 1.
double Differences::Stencil::gain() const {
  if (near == far) return std::sqrt(2) / std::abs(far);
  const double by_near = far / (near * (far - near));
  const double by_far = -near / (far * (far - near));
  return std::hypot(by_near, by_far, by_near + by_far);
}

bool Differences::evaluate_noisy(const Task& task, NoiseGauge& gauge, Span errors) {
  fill(errors, 0);
  const double first_step = std::pow(std::max(gauge.share(), kEpsilon), 0.2);
  for (Index colour = 0; colour < colours(); ++colour) {
    open_columns(task, group(colour));
    for (const Index j : open_) {
      const double own = project(std::abs(task.x[j]), 1, kTrustedSize);
      const double step = kept_steps_[j] > 0 ? kept_steps_[j] : first_step * own;
      stencils_[j].step = std::min(step, kLongestStep * own);
    }
    if (!estimate(task, open_)) return false;
    write_estimates(task);
  }
  measure_rows(task);
  follow_noise(task, gauge);
  for (Index colour = 0; colour < colours(); ++colour) {
    open_columns(task, group(colour));
    for (int level = 0; !open_.empty(); ++level) {
      shorten(kRatio);
      if (!estimate(task, open_)) return false;
      std::erase_if(open_, [&](Index j) { return settle_noisy(task, gauge, j, level, errors); });
    }
  }
  return all_finite(task.values);
}

// Noise often goes with a function's size, so it is measured again when that has changed tenfold.
// That is done about as far from x as the probes are: at a minimum, x itself may have far less.
void Differences::follow_noise(const Task& task, NoiseGauge& gauge) {
  for (const Index j : order_) {
    const Stencil& stencil = stencils_[j];
    if (stencil.step == 0) continue;
    point_[j] += (noise(j) > 0 ? stencil.far : stencil.near) / kRatio / std::sqrt(colours());
    for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k)
      magnitudes_[pattern_.indices[k]] +=
          (std::abs(task.values[k]) + estimates_[k].bend) * stencil.step;
  }
  const auto alike = [](double a, double b) { return a <= 10 * b && b <= 10 * a; };
  if (!std::ranges::equal(magnitudes_, gauged_magnitudes_, alike)) {
    gauge.measure(task.function, point_, task.value, task.bounds, false);
    gauged_magnitudes_ = magnitudes_;
  }
  copy(task.x, point_);
}

// Writes column j and its errors, and says whether they are final.
bool Differences::settle_noisy(const Task& task, const NoiseGauge& gauge, Index j, int level,
                               Span errors) {
  const Stencil& stencil = stencils_[j];
  const double share = extrapolation_share(j);
  const double common_share = kDeviations * gauge.share();
  bool agree = true;
  for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k) {
    const Index i = pattern_.indices[k];
    const Estimate& longer = longer_estimates_[k];
    const Estimate& shorter = estimates_[k];
    const double error = std::max(gauge.levels()[i], kEpsilon * magnitudes_[i]) * stencil.gain();

    // The shorter step errs by an eighth of the gap. Extrapolation leaves a share of that, about
    // (step / l)^2, where l is the length over which the derivatives change. A bend that grows as
    // the step shrinks belongs to a feature that both steps jump over.
    const double change = shorter.slope - longer.slope;
    const double gap = std::max(std::abs(change), (shorter.bend - longer.bend) / 4);
    const double left =
        std::min({1.0, 200 * std::pow(gap / longer.bend, 2), 30 * gap / std::abs(longer.slope)});
    const double truncation = gap > 0 ? left * gap / (kRatio * kRatio - 1) : 0;

    // Eight samples can miss an output's noise. A gap that the noise of the others would explain is
    // taken for such, since a shorter step would only widen it.
    const bool missed = truncation > error && gap <= common_share * magnitudes_[i] * stencil.gain();
    agree = agree && (truncation <= error || missed);
    errors[k] = error + (missed ? gap : truncation);
    task.values[k] = shorter.slope + share * change;

    // The size of a variable at zero is read from its slopes, and noise would suggest a huge one.
    if (task.x[j] == 0 && std::abs(task.values[k]) <= kDeviations * errors[k]) task.values[k] = 0;
  }
  const bool last = level + 1 == kMostLevels || stencil.step < kShortestStep * std::abs(task.x[j]);
  kept_steps_[j] = longer_stencils_[j].step * (level == 0 ? kGrowth : 1);
  return agree || last;
}

}  // namespace keel
