#include "core/runaway.hpp"

#include "linalg/noise.hpp"

namespace keel {
namespace {

// A look is taken when x has grown kStride times since the last, or kGrowth times in kInterval
// iterations or more.
constexpr int kInterval = 8;
constexpr double kGrowth = 1.2;

// Iterates that keep this share of their violation get no more feasible. Once a feasible point is
// known, they may go kHopeless times their typical size.
constexpr double kKept = 0.99;
constexpr double kHopeless = 1e25;

// Each stride along a ray is so many times the last; along a curve it is twice the last.
constexpr double kStride = 30;
constexpr int kMostStrides = 200;

// A ray that ends in the rounding of f must have had so many: a billion times the size of x.
constexpr int kLeastStrides = 7;

// Newton steps that bend the path back, and rounds in which a ray meets further bounds.
constexpr int kMostCorrections = 10;

// In the user's units, where no finite bound is larger.
constexpr double kDiverged = 1e20;

// The relative error of a direction, which counts as rounding.
constexpr double kRayError = 1e4 * kEpsilon;

// The first point of the path is itself feasible only within a tolerance.
constexpr double kRayMargin = 10 * kFeasible;

}  // namespace

Runaway::Runaway(Model& model, const Units& units, LocalCurvature& curvature, SharedKkt& kkt,
                 const Context& context)
    : model_(model),
      units_(units),
      curvature_(curvature),
      kkt_(kkt),
      context_(context),
      anchor_(model.n()) {}

std::optional<Status> Runaway::watch(const Iterate& w, const Measures& now,
                                     const Vector* feasible) {
  witness_.reset();

  // A user who has raised the threshold knows the model's units, and is taken at their word.
  const double threshold = context_.options[option::kUnboundedObjective];
  if (threshold > -kDiverged && now.objective < threshold && feasible != nullptr &&
      feasible_up_to_rounding(w)) {
    return Status::kUnbounded;
  }
  if (++since_look_ == 0) drop_anchor(w, now);
  const bool overdue = since_look_ >= kInterval;
  if (now.reach < kFarOut || now.reach < (overdue ? kGrowth : kStride) * anchored_.reach)
    return std::nullopt;
  const bool downhill = now.objective < anchored_.objective;
  if (downhill && feasible != nullptr && look(w, *feasible)) return Status::kUnbounded;

  const bool no_nearer = downhill && overdue && anchored_.reach > kFarOut &&
                         now.violation >= kKept * anchored_.violation;
  const bool hopeless = now.reach > kHopeless || (feasible == nullptr && no_nearer);
  drop_anchor(w, now);
  return hopeless ? std::optional(Status::kStalled) : std::nullopt;
}

void Runaway::drop_anchor(const Iterate& w, const Measures& now) {
  since_look_ = 0;
  anchored_ = now;
  for (Index j = 0; j < model_.n(); ++j) anchor_[j] = w.x[j] / units_.scaling.variables[j];
}

// Tries the ray nearest to the way that the iterates have come, and then that way itself.
bool Runaway::look(const Iterate& w, View feasible) {
  Iterate base;
  Vector way;
  Vector ray;
  context_.reducer.together([&] {
    base = w;
    way = ray = w.x;
  });
  for (Index j = 0; j < model_.n(); ++j) {
    base.x[j] = feasible[j] * units_.scaling.variables[j];
    way[j] = ray[j] = w.x[j] - anchor_[j] * units_.scaling.variables[j];
  }
  fill(base.y, 0);
  if (!evaluate(model_, base) || !feasible_up_to_rounding(base)) return false;
  if (model_.offers().jacobian_matrix) {
    const bool quadratic = curvature_.evaluate_matrix(base) && straighten(base, true, ray);
    if ((quadratic || straighten(base, false, ray)) && follow(base, ray, false, quadratic))
      return true;
  }
  return follow(w, way, true, false);
}

// Projects d on the directions that no bound and no linearized row ever blocks, and with `curved`
// along which f has no curvature. False, with d as it was, if hardly anything is left.
bool Runaway::straighten(const Iterate& base, bool curved, Span d) {
  const Bounds& bounds = model_.bounds();
  const Index n = model_.n();
  const Index m = model_.m();
  const auto blocked = [](double slope, double lower, double upper) {
    return slope > 0 ? upper < kInfinity : slope < 0 && lower > -kInfinity;
  };
  const View hessian = curved ? curvature_.values() : View();
  const double shift = std::max(kRayError * norm_inf(hessian), kEpsilon * kEpsilon);
  Vector primal(n, 0);
  Vector dual(m, kInfinity);
  Vector rhs(n + m);
  Vector ray(n + m);
  Vector slopes(m);
  copy(d, ray);
  for (int round = 0; round < kMostCorrections; ++round) {
    bool changed = round == 0;
    multiply_jacobian(model_, base, View(ray).first(n), slopes);
    for (Index k = 0; k < n + m; ++k) {
      const Index i = k - n;
      if (i < 0 ? !blocked(ray[k], bounds.lower[k], bounds.upper[k])
                : dual[i] == 0 || !blocked(slopes[i], bounds.row_lower[i], bounds.row_upper[i]))
        continue;
      (i < 0 ? primal[k] : dual[i]) = i < 0 ? kInfinity : 0;
      changed = true;
    }
    if (!changed) {
      if (!(norm_inf(View(ray).first(n)) > kFeasible * norm_inf(d))) return false;
      double size = 0;
      for (Index j = 0; j < n; ++j) {
        const double length = std::max(units_.scaled_typical(j), units_.of_variable(j));
        size = std::max(size, std::abs(ray[j]) / length);
      }
      for (Index j = 0; j < n; ++j) d[j] = ray[j] / size;
      return true;
    }
    if (kkt_().factor({{hessian, shift, {}}, base.jacobian, primal, dual}) != Inertia::kCorrect)
      return false;
    for (Index j = 0; j < n; ++j) rhs[j] = shift * d[j];
    kkt_().solve(rhs, ray, kEpsilon);
  }
  return false;
}

// Each stride must lower f by more than the last. If f is `quadratic`, its terms can outgrow its
// value, and the path is then followed only until their rounding hides the fall.
bool Runaway::follow(Iterate at, Span step, bool bend, bool quadratic) {
  const Bounds& bounds = model_.bounds();
  const double threshold = context_.options[option::kUnboundedObjective] * units_.scaling.objective;
  Iterate next;
  Vector first_gradient;
  context_.reducer.together([&] {
    next = at;
    first_gradient = at.g;
  });
  double fall = 0;
  witness_.reset();
  for (int stride = 0; stride < kMostStrides; ++stride) {
    combine(at.x, 1, step, next.x);
    project(next.x, bounds.lower, bounds.upper);
    if (quadratic && kStride * noise_of_objective(next.x) > -dot(first_gradient, step)) {
      if (fall > 0) return stride >= kLeastStrides;
      scale(kStride, step);  // too short as yet to show
      continue;
    }
    if (!evaluate(model_, next)) return fall > 0 && at.f < threshold;  // f has overflowed
    const bool straight = feasible_up_to_rounding(next);
    if (!straight && !(bend && bend_back(next))) return false;
    if (!(at.f - next.f > fall)) return false;
    const Measures measures = Meter(model_, units_, context_.reducer).measure(next);
    if (at.f >= threshold && std::max(measures.violation, measures.relative_violation) <=
                                 context_.options[option::kTol]) {
      context_.reducer.together([&] { witness_ = next; });
    }
    if (next.f < threshold && diverged(next)) return true;
    fall = stride > 0 || straight ? at.f - next.f : 0;
    if (!straight) combine(next.x, -1, at.x, step);
    scale(straight && !(bend && model_.m() > 0 && model_.offers().jacobian_matrix) ? kStride : 2,
          step);
    std::swap(at, next);
  }
  return false;
}

// Newton's method on the violated rows, with the least relative change of x.
bool Runaway::bend_back(Iterate& w) {
  if (!model_.offers().jacobian_matrix) return false;
  const Bounds& bounds = model_.bounds();
  const Index n = model_.n();
  Vector primal(n);
  Vector dual(model_.m(), kInfinity);
  Vector rhs(n + model_.m());
  Vector step(rhs.size());
  for (int count = 0; count < kMostCorrections; ++count) {
    for (Index j = 0; j < n; ++j) {
      const bool on_bound = w.x[j] == bounds.lower[j] || w.x[j] == bounds.upper[j];
      primal[j] = on_bound ? kInfinity : std::pow(std::max(1.0, std::abs(w.x[j])), -2);
    }
    for (Index i = 0; i < model_.m(); ++i) {
      rhs[n + i] = project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]) - w.c[i];
      if (rhs[n + i] != 0) dual[i] = 0;
    }
    if (kkt_().factor({{}, w.jacobian, primal, dual}) != Inertia::kCorrect) return false;
    kkt_().solve(rhs, step);
    axpy(1, View(step).first(n), w.x);
    project(w.x, bounds.lower, bounds.upper);
    if (!evaluate(model_, w)) return false;
    if (feasible_up_to_rounding(w)) return true;
  }
  return false;
}

// A row is excused as much as it changes when x is rounded, or moved by kRayMargin of its unit, in
// any of a few random directions.
bool Runaway::feasible_up_to_rounding(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  Vector move;
  Vector change;
  Vector excess;
  context_.reducer.together([&] {
    move = w.x;
    change = excess = w.c;
  });
  for (Index i = 0; i < model_.m(); ++i) {
    excess[i] = std::abs(w.c[i] - project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]));
  }
  for (const int stream : {0, 1, 2}) {
    for (Index j = 0; j < model_.n(); ++j) {
      const double length = kRayError * std::abs(w.x[j]) + kRayMargin * units_.of_variable(j);
      move[j] = length * noise(j, stream);
    }
    multiply_jacobian(model_, w, move, change);
    for (Index i = 0; i < model_.m(); ++i) excess[i] *= excess[i] > std::abs(change[i]) ? 1 : 0;
  }
  return context_.reducer.norm_inf(excess) == 0;
}

// In large units, f can pass the threshold on a bounded problem.
bool Runaway::diverged(const Iterate& w) const {
  bool beyond = false;
  for (Index j = 0; j < model_.n(); ++j)
    beyond = beyond || std::abs(w.x[j]) > kDiverged * units_.scaling.variables[j];
  return context_.reducer.any(beyond);
}

double Runaway::noise_of_objective(View x) const {
  const Pattern& pattern = model_.hessian_pattern();
  double sum = 0;
  for (Index j = 0; j < model_.n(); ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
      sum += units_.fixed(j) ? 0 : std::abs(curvature_.values()[p] * x[j] * x[pattern.indices[p]]);
  }
  return kRoundingLevel * sum;
}

}  // namespace keel
