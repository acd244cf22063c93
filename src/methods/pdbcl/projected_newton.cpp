#include "methods/pdbcl/projected_newton.hpp"

#include <array>

namespace keel {
namespace {

// The most faces that one step visits by jumps, and then by descent.
constexpr int kJumps = 8;
constexpr int kDescents = 30;

// The share of Newton's residual that may be left is its square root, within these limits.
constexpr double kTightestForcing = 1e-3;
constexpr double kLoosestForcing = 1e-2;

// A face whose minimizer is this many radii away counts as having none.
constexpr double kFar = 100;

// The shift rises by kShiftGrowth times itself, and at least by kFirstShift times sigma. Between
// steps it falls by kShiftDecay, unless the radius cut the step: then it is kMultiplierShare of
// that radius's multiplier, since the next radius is likely to be larger.
constexpr int kShiftTrials = 40;
constexpr double kShiftGrowth = 3;
constexpr double kFirstShift = 0.1;
constexpr double kShiftDecay = 0.1;
constexpr double kMultiplierShare = 0.25;

constexpr double kSmallestCurvature = 1e-8;

constexpr int kProjectedTrials = 3;
constexpr double kBacktrack = 0.25;
constexpr int kBisections = 50;

}  // namespace

ProjectedNewton::ProjectedNewton(Model& model, Context& context, Hessian& hessian)
    : reducer_(context.reducer),
      newton_(model, context, hessian),
      face_(model.n(), model.m()),
      current_(model.n(), model.m()),
      candidate_(current_),
      multipliers_(model.m()),
      dy_(model.m()) {}

void ProjectedNewton::reset() {
  face_.shift = 0;
  hessian_size_ = 1;
}

void ProjectedNewton::minimize(const MeritModel& model, double radius, ModelPoint& best) {
  radius_ = radius;
  // Where H vanishes, sigma is the curvature that would stop a step along g at kFar radii.
  smallest_sigma_ = std::max(reducer_.norm_inf(model.w.g) / (kFar * radius), kSmallestCurvature);
  model.set_origin(best);
  const double residual = choose_face(model, best, true).residual;
  tolerance_ = residual * project(std::sqrt(residual), kTightestForcing, kLoosestForcing);
  if (!jump_between_faces(model, best)) descend_through_faces(model, best);
  const double norm = reducer_.norm_inf(best.p);
  face_.shift = norm > radius ? kMultiplierShare * cut_to_radius(model, radius / norm, best)
                              : kShiftDecay * face_.shift;
  if (best.p_squared > 0) {
    hessian_size_ = reducer_.norm2(best.hessian_p) / std::sqrt(best.p_squared);
  }
}

bool ProjectedNewton::correct(const MeritModel& model, ModelPoint& point) {
  choose_face(model, point, true);
  fill(face_.gradient, 0);
  for (Index i = 0; i < length(point.y); ++i) {
    face_.gap[i] = face_.softness[i] > 0 ? model.c[i] - model.w.c[i] : 0;
  }
  if (!newton_.solve(model.w, face_, kInfinity, radius_)) return false;
  axpy(1, newton_.d(), point.p);
  model.evaluate(point);
  return true;
}

// The primal-dual active-set method: takes whole steps, projected, though the model may rise. It
// changes any number of bounds at once but can cycle. Says whether it ended at the best point.
bool ProjectedNewton::jump_between_faces(const MeritModel& model, ModelPoint& best) {
  current_ = best;
  for (int round = 0; round < kJumps; ++round) {
    if (!find_direction(model, current_)) return false;
    std::swap(current_, candidate_);
    const bool is_best = !improves(best, current_);
    if (is_best) best = current_;
    const auto [changes, residual] = choose_face(model, current_, true);
    if (changes == 0 || residual <= tolerance_) return is_best;
  }
  return false;
}

// Lowers the model in every round. Variables leave their bounds only at the minimizer of a face.
void ProjectedNewton::descend_through_faces(const MeritModel& model, ModelPoint& best) {
  choose_face(model, best, true);
  for (int round = 0; round < kDescents; ++round) {
    if (!find_direction(model, best)) return;
    const double t = search(model, best);
    const auto [changes, residual] = choose_face(model, best, t == 1);
    if (changes == 0 || (t == 1 && residual <= tolerance_)) return;
  }
}

// Holds the variables that are at a bound and pressed against it. Without `release` those held
// stay so, and so does any other that the last direction led out of its bounds. A row whose y is
// held at its artificial bound has the curvature (1 + nu) / mu in place of 1 / mu.
ProjectedNewton::FaceChange ProjectedNewton::choose_face(const MeritModel& model,
                                                         const ModelPoint& point, bool release) {
  const PrimalDualMerit& merit = model.merit;
  std::array<double, 2> sums{};
  auto& [changes, squares] = sums;
  for (Index i = 0; i < length(point.y); ++i) {
    const double y = point.y[i];
    const MeritRow row = merit.row(i, point.c[i], y);
    const bool held = std::abs(y) >= model.gamma && y * (row.weight - y) > 0;
    const double softness = row.active ? merit.mu / (held ? 1 + merit.nu : 1) : 0;
    changes += softness != face_.softness[i] ? 1 : 0;
    face_.softness[i] = softness;
    face_.gap[i] = row.active ? row.gap : 0;
    multipliers_[i] = row.active ? y : 0;
    squares += face_.gap[i] * face_.gap[i];
  }
  multiply_jacobian_transposed(model.model, model.w, multipliers_, face_.gradient);
  for (Index j = 0; j < length(point.p); ++j) {
    const double p = point.p[j];
    const double gradient = face_.gradient[j] + model.w.g[j] + point.hessian_p[j] + face_.shift * p;
    const double push = release ? -gradient : newton_.d()[j];
    const bool held = (p <= model.lower(j) && push <= 0) || (p >= model.upper(j) && push >= 0);
    changes += held == face_.free[j] ? 1 : 0;
    face_.free[j] = !held;
    face_.gradient[j] = held ? 0 : gradient;
    squares += held ? 0 : gradient * gradient;
  }
  reducer_.sum(sums);
  return {changes, std::sqrt(squares)};
}

// Solves on the face, raising the shift until the model has a minimizer there that is not far
// beyond the radius. Leaves the whole step in candidate_.
bool ProjectedNewton::find_direction(const MeritModel& model, const ModelPoint& point) {
  for (int trial = 0; trial < kShiftTrials; ++trial) {
    face_.sigma = std::max(hessian_size_ + face_.shift, smallest_sigma_);
    if (newton_.solve(model.w, face_, tolerance_, kFar * radius_)) {
      for (Index i = 0; i < length(dy_); ++i) {
        const bool held = face_.softness[i] > 0 && face_.softness[i] < model.merit.mu;
        dy_[i] = held ? 0 : multipliers_[i] - point.y[i] + newton_.q()[i];
      }
      move(model, point, 1, candidate_);
      return true;
    }
    const double rise = std::max(kShiftGrowth * face_.shift, kFirstShift * face_.sigma);
    face_.shift += rise;
    for (Index j = 0; j < length(point.p); ++j) {
      face_.gradient[j] += face_.free[j] ? rise * point.p[j] : 0;
    }
  }
  return false;
}

// Shortens the step to the radius, and returns the shift that makes the model stationary along it
// there: an estimate of the radius's multiplier.
double ProjectedNewton::cut_to_radius(const MeritModel& model, double share, ModelPoint& point) {
  scale(share, point.p);
  for (Index i = 0; i < length(point.y); ++i)
    point.y[i] += (1 - share) * (model.w.y[i] - point.y[i]);
  model.evaluate(point);
  PrimalDualMerit primal = model.merit;
  primal.nu = 0;
  double slope = dot(model.w.g, point.p) + dot(point.hessian_p, point.p);
  for (Index i = 0; i < length(point.y); ++i) {
    slope += primal.row(i, point.c[i], 0).weight * (point.c[i] - model.c[i]);
  }
  return std::max(-reducer_.sum(slope) / point.p_squared, 0.0);
}

void ProjectedNewton::move(const MeritModel& model, const ModelPoint& from, double t,
                           ModelPoint& to) const {
  combine(from.p, t, newton_.d(), to.p);
  combine(from.y, t, dy_, to.y);
  model.evaluate(to);
}

// Backtracks along the projected path, and failing that minimizes along its first segment. Returns
// the step length.
double ProjectedNewton::search(const MeritModel& model, ModelPoint& point) {
  const double breakpoint = first_breakpoint(model, point);
  double t = 1;
  for (int trial = 1; !improves(candidate_, point) && t > breakpoint; ++trial) {
    t = trial < kProjectedTrials ? std::max(kBacktrack * t, breakpoint) : breakpoint;
    move(model, point, t, candidate_);
  }
  if (!improves(candidate_, point) && t > 0) {
    t *= segment_minimizer(model, point, candidate_);
    move(model, point, t, candidate_);
  }
  if (improves(point, candidate_)) return 0;
  std::swap(point, candidate_);
  return t;
}

// Rounded up, so that the step does reach the bound.
double ProjectedNewton::first_breakpoint(const MeritModel& model, const ModelPoint& point) const {
  double t = 1;
  for (Index j = 0; j < length(point.p); ++j) {
    const double d = newton_.d()[j];
    if (d != 0) t = std::min(t, ((d < 0 ? model.lower(j) : model.upper(j)) - point.p[j]) / d);
  }
  return reducer_.min(t) * (1 + 4 * kEpsilon);
}

// Bisects on the slope, which is piecewise linear. Ends just past the minimizer, so that a row
// which stops the step is active at the new point.
double ProjectedNewton::segment_minimizer(const MeritModel& model, const ModelPoint& from,
                                          const ModelPoint& to) const {
  double slope = 0;
  double curvature = 0;
  for (Index j = 0; j < length(from.p); ++j) {
    const double d = to.p[j] - from.p[j];
    slope += d * (model.w.g[j] + from.hessian_p[j] + face_.shift * from.p[j]);
    curvature += d * (to.hessian_p[j] - from.hessian_p[j] + face_.shift * d);
  }
  double low = 0;
  double high = 1;
  for (int k = 0; k < kBisections; ++k) {
    const double t = (low + high) / 2;
    double sum = slope + t * curvature;
    for (Index i = 0; i < length(from.y); ++i) {
      const double dc = to.c[i] - from.c[i];
      const double dy = to.y[i] - from.y[i];
      const MeritRow row = model.merit.row(i, from.c[i] + t * dc, from.y[i] + t * dy);
      sum += row.weight * dc + row.dual_gradient * dy;
    }
    (reducer_.sum(sum) < 0 ? low : high) = t;
  }
  return high;
}

bool ProjectedNewton::improves(const ModelPoint& point, const ModelPoint& other) const {
  return point.shifted_value(face_.shift) < other.shifted_value(face_.shift);
}

}  // namespace keel
