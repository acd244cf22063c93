#include "analysis/conflict.hpp"

#include "analysis/contradiction.hpp"
#include "analysis/gradients.hpp"
#include "analysis/null_space.hpp"

namespace keel {
namespace {

// A row is clearly violated at this share of the worst violation, each relative to its own terms.
constexpr double kClearShare = 1e-4;

// A bound may be active when the gap is within this share of the size of its variable or row.
constexpr double kNearShare = 1e-3;

// Gradients of nonlinear constraints are dependent only at the exact minimizer of the violation,
// which the solve finds to about this accuracy.
constexpr double kNonlinearTolerance = 1e-4;

enum class Reach { kViolated, kNearlyActive, kAll };

struct Stage {
  Reach reach;
  bool approximate;
  bool linear_only = false;
};

// A conflict among linear rows is a proof, so in a mixed model those come first. The stage after
// them is the cheapest, and nearly always the last that a linear model needs.
constexpr Stage kStages[] = {{Reach::kViolated, false, true}, {Reach::kViolated, false},
                             {Reach::kNearlyActive, false},   {Reach::kViolated, true},
                             {Reach::kNearlyActive, true},    {Reach::kAll, false}};

class ConflictSearch {
 public:
  explicit ConflictSearch(const Linearization& at) : at_(at), lengths_(at.lengths) {
    size_fixed_variables();
  }

  // Empty if this stage finds no conflict.
  BoundList run(const Stage& stage, double flops, const FactorControl& control) const;

  // The constraints and bounds that the first stage looks among.
  BoundList suspects() const;

 private:
  void size_fixed_variables();
  double violation(Index i) const { return std::max(0.0, -nearest_row_bound(at_, i).gap); }
  std::vector<Index> choose_rows(Reach reach, bool linear_only = false) const;
  std::vector<Index> choose_variables(Reach reach, const Gradients& gradients) const;

  const Linearization& at_;
  Vector lengths_;
};

// Here a fixed variable is one with two bounds, since its value may be the cause. Its length makes
// none of its terms larger than the others of their rows.
void ConflictSearch::size_fixed_variables() {
  for (Index j = 0; j < length(lengths_); ++j) {
    if (!at_.problem.fixed(j)) continue;
    double longest = kInfinity;
    for (Index p = at_.pattern.starts[j]; p < at_.pattern.starts[j + 1]; ++p) {
      const double size = at_.row_sizes[at_.pattern.indices[p]];
      if (size > 0) longest = std::min(longest, size / std::abs(at_.jacobian[p]));
    }
    lengths_[j] = longest < kInfinity ? longest : std::max(1.0, std::abs(at_.x[j]));
  }
}

std::vector<Index> ConflictSearch::choose_rows(Reach reach, bool linear_only) const {
  const auto share = [&](Index i) {
    if (linear_only && !std::ranges::binary_search(at_.problem.linear_rows, i)) return 0.0;
    return violation(i) > 0 ? violation(i) / std::max(violation(i), at_.row_sizes[i]) : 0;
  };
  double worst = 0;
  for (Index i = 0; i < length(at_.c); ++i) worst = std::max(worst, share(i));
  std::vector<Index> rows;
  for (Index i = 0; i < length(at_.c); ++i) {
    const double gap = nearest_row_bound(at_, i).gap;
    const bool near = reach == Reach::kAll ? gap < kInfinity : gap <= kNearShare * at_.row_sizes[i];
    if (reach == Reach::kViolated ? share(i) > kClearShare * worst : near) rows.push_back(i);
  }
  return rows;
}

std::vector<Index> ConflictSearch::choose_variables(Reach reach, const Gradients& gradients) const {
  std::vector<char> used(lengths_.size());
  for (const Combination& gradient : gradients.vectors) {
    for (const Weighted& entry : gradient) used[entry.index] = 1;
  }
  std::vector<Index> variables;
  for (Index j = 0; j < length(lengths_); ++j) {
    const double gap = nearest_variable_bound(at_, j).gap;
    const bool near = reach == Reach::kAll ? gap < kInfinity : gap <= kNearShare * lengths_[j];
    if (used[j] != 0 && near) variables.push_back(j);
  }
  return variables;
}

// The values that the relations tie are the changes of the rows and the variables over a step.
BoundList ConflictSearch::run(const Stage& stage, double flops,
                              const FactorControl& control) const {
  const Bounds& bounds = at_.problem.bounds;
  const std::vector<Index> rows = choose_rows(stage.reach, stage.linear_only);
  if (rows.empty()) return {};

  // A gradient that is tiny beside its violation, as that of x^2 + 1 near zero, counts as zero.
  Vector least_sizes(stage.approximate ? rows.size() : 0);
  for (Index k = 0; k < length(least_sizes); ++k) least_sizes[k] = violation(rows[k]);
  Gradients gradients = scaled_gradients(at_, rows, lengths_, least_sizes);

  BoundList members;
  std::vector<Range> ranges;
  for (Index k = 0; k < length(rows); ++k) {
    const Index i = rows[k];
    members.push_back({true, i});
    ranges.push_back({(bounds.row_lower[i] - at_.c[i]) / gradients.sizes[k],
                      (bounds.row_upper[i] - at_.c[i]) / gradients.sizes[k]});
  }
  for (const Index j : choose_variables(stage.reach, gradients)) {
    members.push_back({false, j});
    ranges.push_back(
        {(bounds.lower[j] - at_.x[j]) / lengths_[j], (bounds.upper[j] - at_.x[j]) / lengths_[j]});
    gradients.vectors.push_back({{j, 1}});
  }

  const double tolerance =
      stage.approximate ? kNonlinearTolerance : dependence_tolerance(at_.problem);
  Budget budget(flops, control);
  auto null_space = find_null_space(gradients.vectors, length(lengths_), tolerance, flops, budget);
  if (!null_space) return {};
  BoundList conflict;
  for (const auto& [k, weight] :
       find_contradiction(null_space->tableau, ranges, tolerance, budget)) {
    conflict.push_back(members[k]);
    conflict.back().side = weight > 0 ? KEEL_UPPER_BOUND : KEEL_LOWER_BOUND;
  }
  return conflict;
}

BoundList ConflictSearch::suspects() const {
  const std::vector<Index> rows = choose_rows(Reach::kViolated);
  BoundList list;
  for (const Index i : rows) list.push_back({true, i, nearest_row_bound(at_, i).side});
  for (const Index j : choose_variables(Reach::kViolated, scaled_gradients(at_, rows, lengths_))) {
    if (at_.problem.fixed(j)) {
      list.insert(list.end(), {{false, j, KEEL_LOWER_BOUND}, {false, j, KEEL_UPPER_BOUND}});
    } else {
      list.push_back({false, j, nearest_variable_bound(at_, j).side});
    }
  }
  return list;
}

bool all_linear(const Problem& problem, const BoundList& bounds) {
  return std::ranges::all_of(bounds, [&](const ListedBound& bound) {
    return !bound.of_constraint || std::ranges::binary_search(problem.linear_rows, bound.index);
  });
}

}  // namespace

Conflict find_conflict(const Linearization& at, double flops, const FactorControl& control) {
  const Problem& problem = at.problem;
  const ConflictSearch search(at);
  for (const Stage& stage : kStages) {
    if ((stage.approximate || stage.linear_only) && length(problem.linear_rows) == problem.m)
      continue;
    BoundList bounds = search.run(stage, flops, control);
    if (bounds.empty()) continue;

    // Differences leave out the fixed variables, whose values the conflict may need.
    const bool exact = !stage.approximate && problem.jacobian && all_linear(problem, bounds);
    return {exact ? Conflict::Kind::kIrreducible : Conflict::Kind::kFirstOrder, std::move(bounds)};
  }
  return {Conflict::Kind::kUnreduced, search.suspects()};
}

Conflict crossed_bounds(const Problem& problem) {
  const auto both = [](bool of_constraint, Index index) {
    return Conflict{
        Conflict::Kind::kIrreducible,
        {{of_constraint, index, KEEL_LOWER_BOUND}, {of_constraint, index, KEEL_UPPER_BOUND}}};
  };
  for (Index j = 0; j < problem.n; ++j) {
    if (problem.bounds.lower[j] > problem.bounds.upper[j]) return both(false, j);
  }
  for (Index i = 0; i < problem.m; ++i) {
    if (problem.bounds.row_lower[i] > problem.bounds.row_upper[i]) return both(true, i);
  }
  return {};
}

const char* introduce(const Conflict& conflict) {
  switch (conflict.kind) {
    case Conflict::Kind::kIrreducible:
      return "These cannot hold together, and no smaller part of them conflicts";
    case Conflict::Kind::kFirstOrder:
      return "To first order at x, these cannot hold together";
    default:
      return "No small conflict was found; these are violated or active at x";
  }
}

std::string describe(const Problem& problem, const Conflict& conflict) {
  return text(introduce(conflict), ": ", describe(problem, conflict.bounds), ".");
}

}  // namespace keel
