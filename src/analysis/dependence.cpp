#include "analysis/dependence.hpp"

#include "analysis/gradients.hpp"
#include "analysis/null_space.hpp"

namespace keel {
namespace {

// An inequality is at its bound when the gap is within this share of its largest term.
constexpr double kAtBound = 1e-6;

// Many long groups would take time and memory that grow with the square of the size. This much
// work lists some ten million terms.
constexpr double kListingFlops = 2e9;

std::vector<Index> rows_at_a_bound(const Linearization& at) {
  const Bounds& bounds = at.problem.bounds;
  std::vector<Index> rows;
  for (Index i = 0; i < length(at.c); ++i) {
    if (bounds.row_lower[i] == bounds.row_upper[i] ||
        std::abs(nearest_row_bound(at, i).gap) <= kAtBound * at.row_sizes[i]) {
      rows.push_back(i);
    }
  }
  return rows;
}

}  // namespace

std::optional<Dependence> find_dependence(const Linearization& at, double most_flops,
                                          const FactorControl& control) {
  const std::vector<Index> rows = rows_at_a_bound(at);
  const Gradients gradients = scaled_gradients(at, rows, at.lengths);
  Budget budget(kListingFlops, control);
  const auto null_space = find_null_space(gradients.vectors, length(at.x),
                                          dependence_tolerance(at.problem), most_flops, budget);
  if (!null_space) return std::nullopt;

  Dependence dependence{length(rows), null_space->dimension, {}};
  for (const Relation& relation : null_space->tableau.relations()) {
    Combination& group = dependence.groups.emplace_back(relation.terms);
    const double first = group[0].weight / gradients.sizes[group[0].index];
    for (Weighted& term : group) {
      term = {rows[term.index], term.weight / gradients.sizes[term.index] / first};
    }
  }
  std::ranges::stable_sort(dependence.groups, {}, [](const Combination& group) {
    return std::pair(group.size(), group[0].index);
  });
  return dependence;
}

std::string describe(const Problem& problem, const Combination& group, Index most_terms) {
  std::string out;
  for (Index k = 0; k < std::min(most_terms, length(group)); ++k) {
    const std::string factor = number_text(std::abs(group[k].weight));
    if (k > 0) out += group[k].weight > 0 ? " + " : " - ";
    out += text(factor == "1" ? "" : factor + " * ", problem.constraint_label(group[k].index));
  }
  return length(group) > most_terms ? text(out, " and ", length(group) - most_terms, " more terms")
                                    : out;
}

std::string summarize(const Dependence& dependence) {
  const std::string among =
      text("Of the equations and the inequalities at a bound, ", dependence.examined, " in all, ");
  if (dependence.redundant == 0) return among + "none is redundant.";
  return text(among, dependence.redundant, dependence.redundant == 1 ? " is" : " are",
              " redundant.");
}

std::string describe(const Problem& problem, const Dependence& dependence) {
  constexpr Index kGroupsNamed = 5;
  constexpr Index kTermsNamed = 8;
  std::string out = summarize(dependence);
  const Index named = std::min(kGroupsNamed, length(dependence.groups));
  for (Index k = 0; k < named; ++k) {
    out += text(k == 0 ? " These combinations have a zero gradient: " : "; ",
                describe(problem, dependence.groups[k], kTermsNamed));
  }
  if (named == 0) return out;
  return named < dependence.redundant ? text(out, "; and ", dependence.redundant - named, " more.")
                                      : out + ".";
}

}  // namespace keel
