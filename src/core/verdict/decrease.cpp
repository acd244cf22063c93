#include "core/verdict/decrease.hpp"

namespace keel {
namespace {

// H is shifted by these multiples of the weights in turn, until the inertia is right. Up to
// kConvexShift, that only makes up for rounding and for solutions that are not isolated.
constexpr double kShifts[] = {1e-14, 1e-8, 1e-4, 2};
constexpr double kConvexShift = 1e-8;

// A larger backward error shows that the factor may have taken K for singular. The curvature that
// it adds is then taken to be at most kMostStretch times the true one.
constexpr double kExactSolve = 1e-11;
constexpr double kMostStretch = 1e7;

// f is taken to go to zero if it is within this multiple of its resolution there.
constexpr double kNearZero = 100;

// Beyond this size or its inverse, the square of a derivative overflows or underflows.
constexpr double kWidestRange = 1e140;

}  // namespace

DecreaseTest::DecreaseTest(Model& model, const Units& units, const RowTest& rows,
                           GradientTest& gradient, SharedKkt& kkt, const Reducer& reducer)
    : model_(model),
      units_(units),
      rows_(rows),
      gradient_(gradient),
      kkt_(kkt),
      reducer_(reducer),
      n_(model.n()),
      m_(model.m()),
      weights_(n_),
      diagonal_(n_ + m_),
      rhs_(model.offers().jacobian_matrix ? n_ + m_ : 0),
      step_(rhs_),
      room_(rhs_.empty() ? 0 : n_) {}

Inequality DecreaseTest::run(const Iterate& w, double tol) {
  sums_ = {};
  convex_ = true;
  hold_bounds(w, tol);
  weigh_curvature(w);
  reducer_.sum(sums_);
  double limit = resolution(w, tol);
  const double scale = units_.scaling.objective;
  const Noise* noise = model_.noise();
  const double blur = noise != nullptr ? kDeviations * noise->lagrangian(w.y) : 0;
  margin_ = (limit + blur + kRoundingLevel * std::abs(w.f) + sums_[kRowMargin]) / scale;

  const double variation = sums_[kGradientUnit] + sums_[kCurvatureUnit];
  const Inequality range{"the size of the derivatives, or its inverse,",
                         variation > 0 ? std::max(variation, 1 / variation) : 1, kWidestRange};
  if (!range.holds()) return range;

  // Without a gradient, y = 0 is exact. With one, huge multipliers must not drown it in rounding.
  const bool stationary = sums_[kGradientUnit] == 0;
  const Inequality drowned{"the rounding error of J'y", kEpsilon * sums_[kTerms] / scale,
                           kZeroShare * variation / scale};
  if (!stationary && !drowned.holds()) return drowned;

  absorb_rounding(w, limit);
  const bool factored = model_.offers().jacobian_matrix && n_ + m_ > 0 && factor(w);
  double decrease = 0;
  if (!stationary) {
    decrease = sums_[kComplementarity];
    decrease += factored ? decrement(gradient_.residual()) : diagonal_decrement(w);
    if (factored) decrease += released_decrement(w);
    if (factored && convex_ && solve_error_ > kExactSolve) decrease += hidden_decrement(w);
    if (factored && gradient_.exact() && decrease > limit) limit += noise_decrement(w);
  }
  return {"the decrease that remains", decrease / scale, limit < kInfinity ? limit / scale : 0};
}

// A gap within the resolution is zero.
void DecreaseTest::hold_bounds(const Iterate& w, double tol) {
  const Bounds& bounds = model_.bounds();
  for (Index j = 0; j < n_; ++j) {
    const double size = std::abs(w.x[j]);
    const double unit = units_.of_variable(j);
    const double slope = std::abs(w.g[j]);
    sums_[kGradientSize] += slope * size;
    sums_[kGradientUnit] += slope * unit;
    sums_[kGradientReach] += slope * project(size, unit, unit / kZeroShare);

    const double z = -gradient_.residual()[j];
    const double gap = gap_for(z, w.x[j], bounds.lower[j], bounds.upper[j]);
    const double length = resolved_length(units_, w.x, j);
    const double felt = std::min(length, kMostUnits * units_.of_objective() / std::abs(z));
    const bool held = z != 0 && gap <= kRoundingLevel * size + kFineShare * tol * felt;
    diagonal_[j] = held || units_.fixed(j) ? kInfinity : z == 0 ? 0 : std::abs(z) / gap;
    if (diagonal_[j] == kInfinity) continue;
    sums_[kCount] += 1;
    sums_[kTerms] += gradient_.terms(w, j) * length;
    sums_[kUnearned] += std::abs(z) * std::min(gap, length);
  }
  for (Index i = 0; i < m_; ++i) {
    const double y = gradient_.y()[i];
    double gap = gap_for(y, w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
    if (y == 0 || gap <= rows_.resolution(i)) gap = 0;
    const bool equation = bounds.row_lower[i] == bounds.row_upper[i];
    diagonal_[n_ + i] = equation ? 0 : y == 0 ? kInfinity : gap / std::abs(y);
    sums_[kComplementarity] += std::abs(y) * gap;
    sums_[kRowMargin] += std::abs(y) * rows_.resolution(i);
  }
}

// Adds the terms in |H| to the sums, and sets the weights of the shift.
void DecreaseTest::weigh_curvature(const Iterate& w) {
  const Pattern& pattern = model_.hessian_pattern();
  const LocalCurvature& curvature = gradient_.curvature();
  fill(weights_, 0);
  for (Index j = 0; j < n_; ++j) {
    if (diagonal_[j] == kInfinity) continue;
    const double unit = units_.of_variable(j);
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      const Index k = pattern.indices[p];
      const double entry = std::abs(curvature.values()[p]);
      if (entry == 0 || diagonal_[k] == kInfinity) continue;
      const double other_unit = units_.of_variable(k);
      sums_[kCurvatureSize] += entry * std::abs(w.x[j] * w.x[k]);
      sums_[kCurvatureUnit] += entry * unit * other_unit;
      sums_[kCurvatureNear] +=
          entry * std::min(std::abs(w.x[j]), unit) * std::min(std::abs(w.x[k]), other_unit);

      // Adding entry * t to H_jj and entry / t to H_kk outweighs the entry, for any t > 0. This t
      // adds no more than those have already, where that is possible.
      const auto [low, high] = std::minmax(
          {std::abs(curvature.diagonal(j)) / entry, entry / std::abs(curvature.diagonal(k))});
      const double t =
          project(resolved_length(units_, w.x, k) / resolved_length(units_, w.x, j), low, high);
      weights_[j] += entry * t;
      if (k != j) weights_[k] += entry / t;
    }
  }
}

// f is known to a share of itself, but a constant added to it must not coarsen the test. So |f|
// counts only up to its change over the sizes, or the lengths, of the variables. Where f goes to
// zero, what is left is its change over the resolution of x. That part fades where f stays well
// above it: just off the floor of a curved valley, it would hide the fall along the floor.
double DecreaseTest::resolution(const Iterate& w, double tol) const {
  const double f = std::abs(w.f);
  const double most = kMostUnits * units_.of_objective();
  const double zero = kFineShare * tol * kZeroShare;
  const double at_zero = kRoundingLevel * 10 * std::min(sums_[kGradientUnit], most) +
                         std::pow(kTolShare * tol, 2) * sums_[kCurvatureNear] +
                         zero * zero * std::min(sums_[kCurvatureUnit], most);
  return kRoundingLevel * std::min(f, sums_[kGradientSize] + sums_[kCurvatureSize]) +
         kTolShare * tol * std::min(f, sums_[kGradientReach] + sums_[kCurvatureUnit]) +
         kRoundingLevel * kRoundingLevel * sums_[kCurvatureSize] +
         (f > kNearZero * at_zero ? kNearZero * at_zero / f : 1) * at_zero;
}

// Adds to P the curvature with which residuals that are all rounding add up to the resolution.
// Without it, they would count for ever along a direction in which nothing is curved.
void DecreaseTest::absorb_rounding(const Iterate& w, double resolution) {
  const double slope = std::min(sums_[kGradientUnit], units_.of_objective());
  for (Index j = 0; j < n_; ++j) {
    const double rounding =
        kRoundingLevel * (gradient_.terms(w, j) + slope / units_.of_variable(j));
    if (resolution > 0) diagonal_[j] += sums_[kCount] * rounding * (rounding / resolution);
    if (gradient_.residual()[j] == 0) diagonal_[j] += kEpsilon * kEpsilon;
  }
}

KktMatrix DecreaseTest::matrix(const Iterate& w) const {
  return {{gradient_.curvature().values(), 0, {}},
          w.jacobian,
          View(diagonal_).first(n_),
          View(diagonal_).last(m_)};
}

// With H shifted as little as gives K the right inertia.
bool DecreaseTest::factor(const Iterate& w) {
  const Span shifted = Span(step_).first(n_);
  KktMatrix k = matrix(w);
  k.primal_diagonal = shifted;
  for (const double shift : kShifts) {
    combine(View(diagonal_).first(n_), shift, weights_, shifted);
    if (kkt_().factor(k) != Inertia::kCorrect) continue;
    convex_ = shift <= kConvexShift || !gradient_.exact();
    return true;
  }
  return false;
}

// Follows factor(). Leaves minus Newton's step in step_, and its error in solve_error_.
double DecreaseTest::decrement(View residual) {
  if (residual.data() != rhs_.data()) copy(residual, rhs_);
  solve_error_ = kkt_().solve(rhs_, step_);
  return solve_error_ < 1 ? std::abs(dot(rhs_, step_)) : kInfinity;
}

// Follows decrement(). A factor that takes K for singular adds curvature of its own, which hides
// the fall along a very flat valley. What the step leaves of r points along that valley. So a
// second step is taken from it, and stretched to the minimum of the quadratic model.
double DecreaseTest::hidden_decrement(const Iterate& w) {
  const View dx = View(step_).first(n_);
  const Span product = Span(rhs_).first(n_);
  const auto multiply_by_k = [&] {
    multiply_jacobian_transposed(model_, w, View(step_).last(m_), room_);
    multiply(model_.hessian_pattern(), matrix(w).hessian, dx, product);
    for (Index j = 0; j < n_; ++j) {
      const double diagonal = diagonal_[j] + kShifts[0] * weights_[j];
      product[j] = diagonal < kInfinity ? product[j] + room_[j] + diagonal * dx[j] : 0;
    }
  };
  multiply_by_k();
  combine(gradient_.residual(), -1, product, product);
  const double slope = decrement(rhs_);
  multiply_by_k();
  return slope > 0 ? slope / project(std::abs(dot(dx, product)) / slope, 1 / kMostStretch, 1) : 0;
}

// Follows decrement(). Where the step would give the multiplier of an active bound the wrong sign,
// f falls on leaving that bound, and this estimates by how much. On dependent rows the step in y is
// unreliable, so the slope is also limited by the residual that it comes from.
double DecreaseTest::released_decrement(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  const View y_fall = View(step_).last(m_);
  const Span residual_fall = Span(step_).first(n_);
  multiply_jacobian_transposed(model_, w, y_fall, residual_fall);
  const auto overshoot = [](double v, double fall) {
    return std::max(0.0, v > 0 ? fall - v : v - fall);
  };
  double slope = 0;
  double size = sums_[kTerms];
  for (Index j = 0; j < n_; ++j) {
    const double length = resolved_length(units_, w.x, j);
    size += (std::abs(w.g[j]) + weights_[j] * length) * length;
    if (diagonal_[j] == kInfinity)
      slope += overshoot(gradient_.residual()[j], residual_fall[j]) * length;
  }
  for (Index i = 0; i < m_; ++i) {
    if (diagonal_[n_ + i] == 0 && bounds.row_lower[i] < bounds.row_upper[i])
      slope += overshoot(gradient_.y()[i], y_fall[i]) * rows_.total(i);
  }
  slope = std::min(slope, 10 * sums_[kUnearned]);
  return slope > 0 ? slope * slope / size : 0;
}

// With no matrix to factor, each variable takes its own Newton step. The rows tie a variable to
// others in a way that is not known here, so one that appears in them gets the mean curvature.
double DecreaseTest::diagonal_decrement(const Iterate& w) const {
  const auto reach = [&](Index j) {
    const double unit = units_.of_variable(j);
    return project(std::abs(w.x[j]), kZeroShare * unit, unit / kZeroShare);
  };
  const auto curvature = [&](Index j) { return std::abs(gradient_.curvature().diagonal(j)); };
  double mean = 0;
  for (Index j = 0; j < n_; ++j)
    mean += diagonal_[j] < kInfinity ? (std::abs(w.g[j]) + curvature(j) * reach(j)) * reach(j) : 0;
  mean = reducer_.sum(mean) / std::max(1.0, sums_[kCount]);
  double sum = 0;
  for (Index j = 0; j < n_; ++j) {
    const double r = gradient_.residual()[j];
    const double tied = r == w.g[j] ? 0 : mean / std::pow(reach(j), 2);
    if (r != 0) sum += r * r / (curvature(j) + tied + diagonal_[j]);
  }
  return reducer_.sum(sum);
}

// The decrement that the noise in r would cause by itself.
double DecreaseTest::noise_decrement(const Iterate& w) {
  const Span noise = Span(rhs_).first(n_);
  double largest = 0;
  for (int stream = 0; stream < kProbes; ++stream) {
    if (!gradient_.sample_noise(w, stream, noise, Span(step_).first(n_))) continue;
    double excess = -kLargestNoise * sums_[kCurvatureNear];
    for (Index j = 0; j < n_; ++j) {
      const double sample = diagonal_[j] < kInfinity ? std::abs(noise[j]) : 0;
      excess += (sample - kLargestNoise * std::abs(w.g[j])) *
                std::min(std::abs(w.x[j]), units_.of_variable(j));
    }
    if (excess > 0) return 0;
    largest = std::max(largest, decrement(noise));
  }
  return kNoiseFactor * kNoiseFactor * largest;
}

}  // namespace keel
