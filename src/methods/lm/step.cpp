#include "methods/lm/step.hpp"

namespace keel {
namespace {

// Each iteration keeps this share of the last D.
constexpr double kMemory = 0.5;

// A model is often degenerate on a bound, as with an amplitude of zero. So a variable goes this
// share of the way at first, and all of it only if the next step also crosses the bound.
constexpr double kApproach = 0.9;

// Variables that cross a bound are stopped and the others solved for again, at most so often.
constexpr int kMostPasses = 3;

// A correction may be this share of the step, in the norm of D.
constexpr double kLongestCorrection = 0.5;

// The rounding error of entry j of the gradient is about this times |column j| |r|.
constexpr double kGradientRounding = 30 * kEpsilon;

// The ratio of two entries of D beyond which H is equilibrated.
constexpr double kWidestRange = 1e4;

// The backward error of a solve.
constexpr double kSolveError = 1e-8;

}  // namespace

DampedStep::DampedStep(const Environment& environment)
    : model_(environment.model),
      kkt_(environment.kkt),
      units_(environment.monitor.units()),
      weights_(environment.weights),
      hessian_(model_.hessian_pattern().nonzeros()),
      scales_(model_.n()),
      factors_(scales_),
      diagonal_(scales_),
      step_(scales_),
      rhs_(scales_),
      room_(scales_),
      clipped_(model_.n()),
      approached_(clipped_) {}

void DampedStep::begin() {
  fill(scales_, 0);
  std::ranges::fill(approached_, 0);
}

bool DampedStep::linearize(const Iterate& w) {
  if (!model_.hessian(w.x, 1, w.y, hessian_)) return false;
  const std::vector<Index>& starts = model_.hessian_pattern().starts;
  for (Index j = 0; j < model_.n(); ++j) {
    // A variable that the residuals hardly feel would run off to where they feel it even less. So
    // D has a floor, from f or from the fall that the gradient promises.
    const double length = size(w, j);
    const double floor = std::max(std::abs(w.f) / length, std::abs(w.g[j])) / length;
    scales_[j] = std::max({kMemory * scales_[j], std::abs(hessian_[starts[j + 1] - 1]), floor});
  }
  equilibrate();
  return true;
}

// The factorization would take the pivot of a column that is far smaller than its neighbours for
// rounding. So where D has such a range, H is stored as F H F with F = D^-1/2.
void DampedStep::equilibrate() {
  double least = kInfinity;
  for (const double scale : scales_) least = scale > 0 ? std::min(least, scale) : least;
  fill(factors_, 1);
  if (norm_inf(scales_) <= kWidestRange * least) return;
  const Pattern& pattern = model_.hessian_pattern();
  for (Index j = 0; j < model_.n(); ++j) {
    if (scales_[j] > 0) factors_[j] = 1 / std::sqrt(scales_[j]);
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
      hessian_[p] *= factors_[j] * factors_[pattern.indices[p]];
  }
}

bool DampedStep::compute(const Iterate& w, double lambda, Span to) {
  const Bounds& bounds = model_.bounds();
  lambda_ = lambda;
  slope_ = length_ = promise_ = 0;
  for (Index j = 0; j < model_.n(); ++j) {
    const bool held =
        units_.fixed(j) || scales_[j] == 0 ||
        (w.g[j] > 0 ? w.x[j] <= bounds.lower[j] : w.g[j] < 0 && w.x[j] >= bounds.upper[j]);
    diagonal_[j] = held ? kInfinity : lambda * scales_[j];
    step_[j] = -w.g[j];
  }
  std::ranges::fill(clipped_, 0);
  if (!factor(w)) return false;
  solve(step_);
  combine(w.x, 1, step_, to);
  int passes = 0;
  while (clip(w, to) && ++passes < kMostPasses) {
    for (Index j = 0; j < model_.n(); ++j) step_[j] = clipped_[j] != 0 ? to[j] - w.x[j] : 0;
    multiply(step_, room_);
    combine(room_, 1, w.g, step_);
    if (!factor(w)) return false;
    solve(step_);
    for (Index j = 0; j < model_.n(); ++j) to[j] = clipped_[j] != 0 ? to[j] : w.x[j] - step_[j];
  }
  if (passes > 0) combine(to, -1, w.x, step_);
  slope_ = -dot(w.g, step_);
  for (Index j = 0; j < model_.n(); ++j) length_ += scales_[j] * step_[j] * step_[j];
  promise_ = (slope_ + lambda * length_) / 2;
  if (passes > 0) {
    multiply(step_, room_);
    promise_ = slope_ - dot(step_, room_) / 2;
  }
  return promise_ > 0 || length_ == 0;
}

// Says whether some variable has newly crossed a bound.
bool DampedStep::clip(const Iterate& w, Span to) {
  const Bounds& bounds = model_.bounds();
  bool crossed = false;
  for (Index j = 0; j < model_.n(); ++j) {
    const double bound = project(to[j], bounds.lower[j], bounds.upper[j]);
    if (bound == to[j] || std::isnan(bound)) continue;
    to[j] = approached_[j] != 0 ? bound : std::lerp(w.x[j], bound, kApproach);
    diagonal_[j] = kInfinity;
    clipped_[j] = 1;
    crossed = true;
  }
  return crossed;
}

bool DampedStep::correct(const Iterate& w, Span to) {
  const Scaling& scaling = units_.scaling;
  const Span correction = step_;
  if (!model_.fit()->bend(in_users_units(w.x, rhs_), in_users_units(to, room_), correction))
    return false;
  for (Index j = 0; j < model_.n(); ++j) correction[j] *= -scaling.objective / scaling.variables[j];
  solve(correction);
  double length = 0;
  for (Index j = 0; j < model_.n(); ++j) length += scales_[j] * correction[j] * correction[j];
  const bool usable = length <= kLongestCorrection * kLongestCorrection * length_;
  if (usable) axpy(1, correction, to);
  project(to, model_.bounds().lower, model_.bounds().upper);
  combine(to, -1, w.x, step_);
  return usable;
}

bool DampedStep::factor(const Iterate& w) {
  const Scaling& scaling = units_.scaling;
  orthogonal_ = lambda_ < kLeastNormalDamping;
  if (orthogonal_) {
    for (Index j = 0; j < model_.n(); ++j)
      rhs_[j] = diagonal_[j] * scaling.variables[j] * scaling.variables[j] / scaling.objective;
    orthogonal_ = model_.fit()->factor(in_users_units(w.x, room_), rhs_);
  }
  if (orthogonal_) return true;
  for (Index j = 0; j < model_.n(); ++j) rhs_[j] = diagonal_[j] * factors_[j] * factors_[j];
  return kkt_().factor({{hessian_, 0, {}}, {}, rhs_, {}}) == Inertia::kCorrect;
}

void DampedStep::solve(Span v) {
  const Scaling& scaling = units_.scaling;
  if (!orthogonal_) {
    std::ranges::transform(v, factors_, rhs_.begin(), std::multiplies());
    kkt_().solve(rhs_, v, kSolveError);
    std::ranges::transform(v, factors_, v.begin(), std::multiplies());
    return;
  }
  for (Index j = 0; j < model_.n(); ++j) v[j] *= scaling.variables[j] / scaling.objective;
  model_.fit()->solve(v);
  for (Index j = 0; j < model_.n(); ++j) v[j] *= scaling.variables[j];
}

double DampedStep::size(const Iterate& w, Index j) const {
  return std::max(extent(model_.origins(), w.x, j), 1 / std::sqrt(weights_[j]));
}

double DampedStep::relative_move(const Iterate& w) const {
  double longest = 0;
  for (Index j = 0; j < model_.n(); ++j)
    longest = std::max(longest, std::abs(step_[j]) / size(w, j));
  return longest;
}

double DampedStep::curvature() const { return length_ > 0 ? 2 * (slope_ - promise_) / length_ : 0; }

bool DampedStep::held_back(double f) const {
  const double rounding = kGradientRounding * std::sqrt(2 * std::abs(f));
  for (Index j = 0; j < model_.n(); ++j) {
    if (lambda_ * std::sqrt(scales_[j]) * std::abs(step_[j]) > rounding) return true;
  }
  return false;
}

void DampedStep::multiply(View v, Span out) {
  std::ranges::transform(v, factors_, rhs_.begin(), std::divides());
  keel::multiply(model_.hessian_pattern(), Symmetric{hessian_, 0, {}}, rhs_, out);
  std::ranges::transform(out, factors_, out.begin(), std::divides());
}

View DampedStep::in_users_units(View x, Span room) const {
  for (Index j = 0; j < model_.n(); ++j) room[j] = x[j] / units_.scaling.variables[j];
  return room;
}

}  // namespace keel
