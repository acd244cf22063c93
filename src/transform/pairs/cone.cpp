#include "transform/pairs/cone.hpp"

#include <numeric>

namespace keel::pairs {
namespace {

constexpr int kMostPrograms = 40;

// A step descends if it lowers f by this share of Corners::scale(). A side has opened if it has
// moved by this share of its size. Both are well above the error of a solve.
constexpr double kDescent = 1e-7;
constexpr double kOpened = 1e-6;

}  // namespace

Cone::Cone(const Corners& corners)
    : corners_(corners),
      pairs_(corners.problem_.pairs()),
      at_(corners.at_),
      program_(length(at_.x), length(at_.y)),
      lower_(program_.n),
      upper_(program_.n),
      cost_(program_.n),
      jacobian_(corners.jacobian_) {
  bound_variables();
  keep_active_rows();
  give_functions();
  find_parts();
}

// g is taken as -J'y - z over the active bounds and rows. That leaves out the error of the solve,
// so the branch that was solved has exactly the value zero.
void Cone::bound_variables() {
  for (Index j = 0; j < program_.n; ++j) {
    lower_[j] = corners_.holds({j, false}) ? 0 : -at_.typical[j];
    upper_[j] = corners_.holds({j, true}) ? 0 : at_.typical[j];
    if (lower_[j] == 0 || upper_[j] == 0) cost_[j] = -at_.z[j];
  }
  for (Index k = 0; k < length(pairs_); ++k) {
    if (std::ranges::binary_search(corners_.corners_, k)) continue;
    const Index j = pairs_[k][corners_.branch_[k]].variable;
    lower_[j] = upper_[j] = 0;
  }
}

void Cone::keep_active_rows() {
  const Pattern& pattern = *corners_.pattern_;
  const Bounds& given = corners_.problem_.problem().bounds;
  Bounds& bounds = program_.bounds;
  Vector near(program_.m);
  for (Index j = 0; j < program_.n; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      near[pattern.indices[p]] += std::abs(jacobian_[p]) *
                                  (kHolding * at_.typical[j] + kRoundingLevel * std::abs(at_.x[j]));
    }
  }
  for (Index i = 0; i < program_.m; ++i) {
    if (given.row_lower[i] == given.row_upper[i]) continue;
    if (at_.c[i] - given.row_lower[i] > near[i]) bounds.row_lower[i] = -kInfinity;
    if (given.row_upper[i] - at_.c[i] > near[i]) bounds.row_upper[i] = kInfinity;
  }
  for (Index j = 0; j < program_.n; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      const Index i = pattern.indices[p];
      if (bounds.row_lower[i] != 0 && bounds.row_upper[i] != 0) jacobian_[p] = 0;
      cost_[j] -= jacobian_[p] * at_.y[i];
    }
  }
  scale(1 / corners_.scale(), cost_);
}

void Cone::give_functions() {
  static constexpr auto kSelf = [](void* self) -> const Cone& { return *static_cast<Cone*>(self); };
  program_.objective = {[](const double* d, double* f, void* self) {
                          const Vector& cost = kSelf(self).cost_;
                          *f = dot(cost, View(d, cost.size()));
                          return KEEL_OK;
                        },
                        this};
  program_.gradient = {[](const double*, double* g, void* self) {
                         std::ranges::copy(kSelf(self).cost_, g);
                         return KEEL_OK;
                       },
                       this};
  program_.constraints = {[](const double* d, double* c, void* self) {
                            const Cone& cone = kSelf(self);
                            multiply(*cone.corners_.pattern_, cone.jacobian_,
                                     View(d, cone.program_.n), Span(c, cone.program_.m));
                            return KEEL_OK;
                          },
                          this};
  program_.jacobian = {[](const double*, double* values, void* self) {
                         std::ranges::copy(kSelf(self).jacobian_, values);
                         return KEEL_OK;
                       },
                       this};
  UserPattern& jacobian = program_.jacobian_pattern.emplace();
  jacobian.pattern = *corners_.pattern_;
  jacobian.in_order = true;
  give_zero_hessian(program_, true);
  program_.linear_rows.resize(program_.m);
  std::iota(program_.linear_rows.begin(), program_.linear_rows.end(), 0);
}

// Union and find, over the variables and then the rows.
void Cone::find_parts() {
  const Pattern& pattern = *corners_.pattern_;
  std::vector<Index> parent(static_cast<std::size_t>(program_.n) + program_.m);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Index k) {
    while (parent[k] != k) k = parent[k] = parent[parent[k]];
    return k;
  };
  const auto join = [&](Index a, Index b) {
    const Index top = root(b);
    parent[root(a)] = top;
  };
  for (Index j = 0; j < program_.n; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1] && lower_[j] < upper_[j]; ++p) {
      if (jacobian_[p] != 0) join(program_.n + pattern.indices[p], j);
    }
  }
  for (const Index k : corners_.corners_) join(pairs_[k][0].variable, pairs_[k][1].variable);

  // Only a part with a multiplier of the wrong sign can descend.
  std::vector<Index> part_of(parent.size(), -1);
  for (const Index k : corners_.doubtful_) {
    Index& part = part_of[root(pairs_[k][0].variable)];
    if (part >= 0) continue;
    part = length(parts_);
    parts_.emplace_back();
  }
  for (Index j = 0; j < program_.n; ++j) {
    if (const Index part = part_of[root(j)]; part >= 0) parts_[part].variables.push_back(j);
  }
  for (const Index k : corners_.corners_) {
    const Index part = part_of[root(pairs_[k][0].variable)];
    if (part >= 0) parts_[part].corners.push_back(k);
  }
}

void Cone::load_nodes() {
  Bounds& bounds = program_.bounds;
  fill(bounds.lower, 0);
  fill(bounds.upper, 0);
  for (const Part& part : parts_) {
    for (const Index j : part.variables) {
      bounds.lower[j] = lower_[j];
      bounds.upper[j] = upper_[j];
    }
    for (const Decision& decision : part.path) {
      const Index j = pairs_[decision.pair][decision.side].variable;
      bounds.lower[j] = bounds.upper[j] = 0;
    }
  }
}

double Cone::opening(Side side, View d) const {
  return side.sign() * d[side.variable] / at_.typical[side.variable];
}

// Of the corners at which both sides have opened, the one that gains most by it; -1 if there is
// none.
Index Cone::most_open_corner(const Part& part, View d) const {
  Index chosen = -1;
  std::pair<double, double> most;
  for (const Index k : part.corners) {
    const double both = std::min(opening(pairs_[k][0], d), opening(pairs_[k][1], d));
    const Side closed = pairs_[k][corners_.branch_[k]];
    const double gain = -force(at_, closed) * closed.sign() * d[closed.variable];
    const std::pair merit(std::max(0.0, gain), both);
    if (both <= kOpened || merit <= most) continue;
    chosen = k;
    most = merit;
  }
  return chosen;
}

// Goes to the next node that is left. False if there is none.
bool Cone::backtrack(Part& part) {
  while (!part.path.empty() && part.path.back().last) part.path.pop_back();
  if (part.path.empty()) return false;
  part.path.back().side = 1 - part.path.back().side;
  part.path.back().last = true;
  return true;
}

Corners::Finding Cone::search(Rounds& rounds, Branch& descending) {
  const Vector origin(program_.n);
  Result step(program_);
  for (int count = 0; count < kMostPrograms; ++count) {
    load_nodes();
    rounds.solve_aside(program_, origin, step);
    if (!step.solved()) return Corners::Finding::kUndecided;
    const auto wider = [&](Index k) {
      return opening(pairs_[k][0], step.x) > opening(pairs_[k][1], step.x) ? 0 : 1;
    };
    bool descends = false;
    for (Part& part : parts_) {
      double value = 0;
      for (const Index j : part.variables) value += cost_[j] * step.x[j];
      if (value >= -kDescent) {
        if (!backtrack(part)) part.variables.clear();
      } else if (const Index k = most_open_corner(part, step.x); k >= 0) {
        part.path.push_back({k, 1 - wider(k), false});
      } else {
        descends = true;
        for (const Index corner : part.corners) {
          const int open = wider(corner);
          if (opening(pairs_[corner][open], step.x) > kOpened)
            descending[corner] = static_cast<char>(1 - open);
        }
      }
    }
    if (descends) return Corners::Finding::kDescent;
    std::erase_if(parts_, [](const Part& part) { return part.variables.empty(); });
    if (parts_.empty()) return Corners::Finding::kStationary;
  }
  return Corners::Finding::kUndecided;
}

}  // namespace keel::pairs
