#include "subproblem/barrier/barrier.hpp"

namespace keel {
namespace {

// How far z may stray from mu / gap (Wächter and Biegler, 2006, equation 16).
constexpr double kStray = 1e10;

// A gap this large, relative to its bound, is known well enough from v.
constexpr double kResolved = 1e-9;

// Shortens `limit` so that value + limit * change keeps the share 1 - fraction of value.
void limit_step(double value, double change, double fraction, double& limit) {
  if (limit * change < -fraction * value) limit = -fraction * value / change;
}

}  // namespace

void Barrier::begin(View lower, View upper, View v) {
  std::size_t count = 0;
  for (Index k = 0; k < length(v); ++k) {
    if (lower[k] < upper[k])
      count += (lower[k] > -kInfinity ? 1 : 0) + (upper[k] < kInfinity ? 1 : 0);
  }
  sides_.clear();
  sides_.reserve(count);
  for (Index k = 0; k < length(v); ++k) {
    if (lower[k] == upper[k]) continue;
    const auto add = [&](float sign, double bound) {
      const double least =
          kEpsilon * std::min(std::max(1e-100, std::abs(bound)), upper[k] - lower[k]);
      // z starts at 1, or lower where a wide gap would make gap * z larger than that.
      const double gap = std::max(sign * (v[k] - bound), least);
      sides_.push_back({k, sign, bound, gap, 1 / std::max(1.0, gap)});
    };
    if (lower[k] > -kInfinity) add(1, lower[k]);
    if (upper[k] < kInfinity) add(-1, upper[k]);
  }
}

double Barrier::complementarity() const {
  double sum = 0;
  for (const Side& side : sides_) sum += side.gap * side.z;
  return sum / std::max(1, size());
}

double Barrier::complementarity_after(const Direction& d) const {
  double sum = 0;
  for (Index k = 0; k < size(); ++k) {
    const Side& side = sides_[k];
    sum += (side.gap + d.primal_limit * side.sign * d.v[side.index]) *
           (side.z + d.dual_limit * d.z[k]);
  }
  return sum / std::max(1, size());
}

void Barrier::add_curvature(Span diagonal) const {
  for (const Side& side : sides_) diagonal[side.index] += side.z / side.gap;
}

void Barrier::aim(double mu, Direction& d) const { d.target.assign(sides_.size(), mu); }

// The predictor takes the share a off the gap and b off z, where a + b = 1. Mehrotra's target
// allows for their product. After a long predictor, a side where both fall gets the target that is
// exact for a separable quadratic: kappa times the predictor leaves (1 - kappa a) (1 - kappa b) of
// gap * z. With that, a bound whose multiplier vanishes too is reached as fast as any other.
void Barrier::aim(double mu, const Direction& predictor, Direction& d) const {
  const double reach = predictor.primal_limit * predictor.dual_limit;
  d.target.resize(sides_.size());
  for (Index k = 0; k < size(); ++k) {
    const Side& side = sides_[k];
    const double product = side.gap * side.z;
    const double a = -side.sign * predictor.v[side.index] / side.gap;
    const double b = -predictor.z[k] / side.z;
    d.target[k] = mu - reach * product * a * b;
    if (a > 0 && b > 0 && reach > 0.5 && mu < product) {
      const double fall = 1 - mu / product;
      const double kappa = 2 * fall / (1 + std::sqrt(std::max(0.0, 1 - 4 * a * b * fall)));
      d.target[k] = product * (1 - kappa);
    }
  }
}

// Products that a longer step would leave outside [mu / 10, 10 mu] are aimed back into that range.
void Barrier::recentre(double mu, const Direction& from, Direction& d) const {
  const double primal = std::min(1.0, 1.5 * from.primal_limit + 0.1);
  const double dual = std::min(1.0, 1.5 * from.dual_limit + 0.1);
  d.target.resize(sides_.size());
  for (Index k = 0; k < size(); ++k) {
    const Side& side = sides_[k];
    const double product =
        (side.gap + primal * side.sign * from.v[side.index]) * (side.z + dual * from.z[k]);
    d.target[k] = from.target[k] + std::max(project(product, mu / 10, 10 * mu) - product, -10 * mu);
  }
}

void Barrier::add_gradient(double mu, const Direction& d, Span gradient) const {
  for (Index k = 0; k < size(); ++k) {
    const Side& side = sides_[k];
    gradient[side.index] += side.sign * (mu * side.damping - d.target[k] / side.gap);
  }
}

void Barrier::complete(double fraction, Direction& d) const {
  double primal = 1;
  double dual = 1;
  for (Index k = 0; k < size(); ++k) {
    const Side& side = sides_[k];
    const double widening = side.sign * d.v[side.index];
    d.z[k] = (d.target[k] - side.z * widening) / side.gap - side.z;
    limit_step(side.gap, widening, fraction, primal);
    limit_step(side.z, d.z[k], fraction, dual);
  }
  d.primal_limit = primal;
  d.dual_limit = dual;
}

double Barrier::change(View move) const {
  // One logarithm serves many sides: their ratios are multiplied until the product grows extreme.
  constexpr double kExtreme = 1e100;
  double sum = 0;
  double product = 1;
  for (const Side& side : sides_) {
    const double widening = side.sign * move[side.index];
    sum += side.damping * widening;
    product *= 1 + widening / side.gap;
    if (product > kExtreme || product < 1 / kExtreme) {
      sum -= std::log(product);
      product = 1;
    }
  }
  return sum - std::log(product);
}

double Barrier::slope(View move) const {
  double sum = 0;
  for (const Side& side : sides_)
    sum += side.sign * move[side.index] * (side.damping - 1 / side.gap);
  return sum;
}

void Barrier::advance(View v, View move, const Direction& d, double mu) {
  for (Index k = 0; k < size(); ++k) {
    Side& side = sides_[k];
    const double seen = side.sign * (v[side.index] - side.bound);
    side.gap =
        seen > kResolved * std::abs(side.bound) ? seen : side.gap + side.sign * move[side.index];
    const double central = mu / side.gap;
    side.z = project(side.z + d.dual_limit * d.z[k], central / kStray, central * kStray);
  }
}

}  // namespace keel
