#include "analysis/active_set.hpp"

#include "analysis/active_kkt.hpp"

namespace keel {
namespace {

// At a weakly active bound, an interior method leaves both the gap and the multiplier near the
// square root of its tolerance. Up to this many times that root, both count as small.
constexpr double kSmallFactor = 10;

// One of the two is clearly the larger when it exceeds this many times the other.
constexpr double kClearRatio = 1e3;

// After Newton's step, up to this many times the tolerance counts as zero. The step is repeated
// with the bounds that it has shown to be active, until they stay the same.
constexpr double kNoiseFactor = 10;
constexpr int kMostRounds = 8;

// A variable's terms may all be multipliers that tend to zero, as for the slack of an inactive
// constraint. So they count as at least this share of the largest terms of any variable.
constexpr double kLeastTermShare = 1e-3;

// The gap of a bound and its outward multiplier, each over the size of its terms.
struct Contact {
  ListedBound bound;
  double gap;
  double force;
};

// For each variable, the size of the terms of its entry of g + J'y, and of their change over a move
// by the lengths of the variables.
Vector gradient_terms(const StationaryPoint& point, View y) {
  const Linearization& at = point.at;
  const Pattern& hessian = point.hessian_pattern;
  Vector terms(at.x.size());
  for (Index j = 0; j < length(terms); ++j) {
    terms[j] += std::abs(point.g[j]);
    for (Index p = at.pattern.starts[j]; p < at.pattern.starts[j + 1]; ++p) {
      terms[j] += std::abs(at.jacobian[p] * y[at.pattern.indices[p]]);
    }
    for (Index p = hessian.starts[j]; p < hessian.starts[j + 1]; ++p) {
      const Index k = hessian.indices[p];
      terms[j] += std::abs(point.hessian[p]) * at.lengths[k];
      if (k != j) terms[k] += std::abs(point.hessian[p]) * at.lengths[j];
    }
  }
  double largest = 0;
  for (Index j = 0; j < length(terms); ++j) largest = std::max(largest, terms[j] * at.lengths[j]);
  for (Index j = 0; j < length(terms); ++j) {
    terms[j] = at.lengths[j] == 0 ? kInfinity
                                  : std::max(terms[j], kLeastTermShare * largest / at.lengths[j]);
  }
  return terms;
}

// For each row, the least multiplier that would be as large as the terms of one of its variables.
Vector multiplier_sizes(const Linearization& at, View terms) {
  Vector sizes(at.c.size(), kInfinity);
  for (Index j = 0; j < length(terms); ++j) {
    for (Index p = at.pattern.starts[j]; p < at.pattern.starts[j + 1]; ++p) {
      double& size = sizes[at.pattern.indices[p]];
      if (at.jacobian[p] != 0) size = std::min(size, terms[j] / std::abs(at.jacobian[p]));
    }
  }
  return sizes;
}

// The nearer bound of each inequality and each free variable, after the `step` (dx, y) from the
// point. The second part is the new y itself.
std::vector<Contact> find_contacts(const StationaryPoint& point, View step) {
  const Linearization& at = point.at;
  const Bounds& bounds = at.problem.bounds;
  const View dx = step.first(at.x.size());
  const View y = step.last(at.c.size());
  const Vector terms = gradient_terms(point, y);
  const Vector row_terms = multiplier_sizes(at, terms);
  Vector dc(y.size());
  Vector change(dx.size());
  multiply(at.pattern, at.jacobian, dx, dc);
  point.gradient_change(dx, y, change);

  std::vector<Contact> contacts;
  const auto add = [&](bool of_row, Index index, const NearestBound& nearest, double move,
                       double size, double force) {
    const double outward = nearest.side == KEEL_UPPER_BOUND ? 1 : -1;
    const double gap = nearest.gap - outward * move;
    contacts.push_back({{of_row, index, nearest.side}, gap == 0 ? 0 : gap / size, outward * force});
  };
  for (Index i = 0; i < length(y); ++i) {
    const double range = bounds.row_upper[i] - bounds.row_lower[i];
    if (range == 0) continue;
    add(true, i, nearest_row_bound(at, i), dc[i], std::min(at.row_sizes[i], range),
        y[i] / row_terms[i]);
  }
  for (Index j = 0; j < length(dx); ++j) {
    if (at.problem.fixed(j)) continue;
    const double z = -(point.g[j] + change[j]);
    add(false, j, nearest_variable_bound(at, j), dx[j], at.lengths[j], z == 0 ? 0 : z / terms[j]);
  }
  return contacts;
}

// Newton's step onto the active constraints, as (dx, y). Empty if it leads to no minimizer.
Vector newton_step(const StationaryPoint& point, const ActiveSet& active, KktSolver& solver) {
  ActiveKkt kkt(point, active, solver);
  if (!kkt.convex()) return {};
  const Linearization& at = point.at;
  Vector held(at.x.size());
  for (Index j = 0; j < length(held); ++j) {
    if (active.variables[j] != 0 && !at.problem.fixed(j))
      held[j] = nearest_variable_bound(at, j).bound - at.x[j];
  }
  Vector step(at.x.size() + at.c.size());
  const Span primal = Span(step).first(held.size());
  const Span dual = Span(step).last(at.c.size());
  point.gradient_change(held, dual, primal);
  axpy(1, point.g, primal);
  multiply(at.pattern, at.jacobian, held, dual);
  for (Index i = 0; i < length(dual); ++i)
    dual[i] = active.rows[i] == 0 ? 0 : dual[i] + at.c[i] - nearest_row_bound(at, i).bound;
  scale(-1, step);
  kkt.solve(step);
  axpy(1, held, primal);
  return all_finite(step) ? step : Vector();
}

char& flag(ActiveSet& active, const ListedBound& bound) {
  return (bound.of_constraint ? active.rows : active.variables)[bound.index];
}

// Decides the `doubtful` contacts by Newton's steps. False if those do not settle.
bool sharpen(const StationaryPoint& point, std::span<const Index> doubtful, double zero,
             KktSolver& kkt, ActiveSet& active) {
  for (int round = 0; round < kMostRounds; ++round) {
    const Vector step = newton_step(point, active, kkt);
    if (step.empty()) return false;
    const std::vector<Contact> contacts = find_contacts(point, step);
    active.weak.clear();
    bool settled = true;
    for (const Index k : doubtful) {
      const auto& [bound, gap, force] = contacts[k];
      char& held = flag(active, bound);
      if (held != 0 ? force <= zero : gap < -zero) {
        held = static_cast<char>(held == 0);
        settled = false;
      } else if (held == 0 && gap <= zero) {
        active.weak.push_back(bound);
      }
    }
    if (settled) return true;
  }
  return false;
}

}  // namespace

ActiveSet::ActiveSet(const StationaryPoint& point, double tolerance,
                     const std::function<KktSolver&()>& kkt)
    : variables(point.at.x.size(), 1), rows(point.at.c.size(), 1) {
  Vector no_step(variables.size());
  no_step.insert(no_step.end(), point.y.begin(), point.y.end());
  const std::vector<Contact> contacts = find_contacts(point, no_step);
  std::vector<Index> doubtful;
  for (Index k = 0; k < length(contacts); ++k) {
    const auto& [bound, gap, force] = contacts[k];
    const double larger = std::max({gap, force, 0.0});
    const bool small = larger <= kSmallFactor * std::sqrt(tolerance);
    const bool close =
        larger <= kClearRatio * std::max(0.0, std::min(gap, force)) + kNoiseFactor * tolerance;
    if (small || close) doubtful.push_back(k);
    if (small && close) weak.push_back(bound);
    flag(*this, bound) = static_cast<char>(force > gap && !(small && close));
  }
  if (doubtful.empty()) return;

  // Where the solution is not isolated there is no Newton step, and the first guess stands.
  ActiveSet sharper = *this;
  if (sharpen(point, doubtful, kNoiseFactor * tolerance, kkt(), sharper))
    *this = std::move(sharper);
}

}  // namespace keel
