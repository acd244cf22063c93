#include "analysis/report/row_tables.hpp"

#include "analysis/report/html.hpp"
#include "core/optimality.hpp"

namespace keel::html {
namespace {

constexpr Index kRowsShown = 10;

// Derivatives within this factor of 1 need no attention.
constexpr double kWellScaled = 100;

// The rows of the highest scores above `least`, highest first.
std::vector<Index> highest(View scores, double least) {
  std::vector<Index> rows;
  for (Index i = 0; i < length(scores); ++i) {
    if (scores[i] > least) rows.push_back(i);
  }
  const Index shown = std::min(kRowsShown, length(rows));
  std::ranges::partial_sort(rows, rows.begin() + shown, {},
                            [&](Index i) { return std::pair(-scores[i], i); });
  rows.resize(shown);
  return rows;
}

std::string name_of(const Problem& problem, Index i) {
  const bool named = !problem.constraint_names.empty() && !problem.constraint_names[i].empty();
  return named ? problem.constraint_names[i] : problem.constraint_label(i);
}

}  // namespace

std::string most_violated_rows(const Problem& problem, View c) {
  const Bounds& bounds = problem.bounds;
  Vector relative(problem.m);
  for (Index i = 0; i < problem.m; ++i) {
    relative[i] = relative_violation(c[i], bounds.row_lower[i], bounds.row_upper[i], 1);
  }
  for (const DeclaredPair& pair : problem.pairs) {  // a paired equation need not hold
    if (bounds.row_lower[pair.partner] == bounds.row_upper[pair.partner])
      relative[pair.partner] = 0;
  }
  std::vector<Texts> rows;
  for (const Index i : highest(relative, 0)) {
    const NearestBound nearest(c[i], bounds.row_lower[i], bounds.row_upper[i]);
    rows.push_back({name_of(problem, i), number_text(c[i], 4), number_text(nearest.bound, 4),
                    number_text(-nearest.gap, 2), number_text(relative[i], 2)});
  }
  if (rows.empty()) return element("p", "No constraint is violated.");
  return element("p", "The relative violation is the absolute one over max(1, |bound|).", "note") +
         table({"Constraint", "Value", "Bound", "Absolute", "Relative"}, rows);
}

std::string worst_scaled_rows(const Linearization& at) {
  const Problem& problem = at.problem;
  Vector smallest(problem.m, kInfinity);
  Vector largest(problem.m);
  for (Index j = 0; j < problem.n; ++j) {
    for (Index p = at.pattern.starts[j]; p < at.pattern.starts[j + 1]; ++p) {
      const double entry = std::abs(at.jacobian[p]);
      const Index i = at.pattern.indices[p];
      if (entry == 0 || problem.fixed(j)) continue;
      smallest[i] = std::min(smallest[i], entry);
      largest[i] = std::max(largest[i], entry);
    }
  }

  // One tiny derivative is usually a variable near zero, so only the largest one ranks a row.
  Vector distance(problem.m);
  for (Index i = 0; i < problem.m; ++i) {
    if (largest[i] > 0) distance[i] = std::max(largest[i], 1 / largest[i]);
  }
  std::vector<Texts> rows;
  for (const Index i : highest(distance, kWellScaled)) {
    rows.push_back({name_of(problem, i), number_text(largest[i], 2), number_text(smallest[i], 2)});
  }
  if (rows.empty()) {
    return element("p", text("The largest derivative of every constraint is within a factor of ",
                             kWellScaled, " of 1, or is zero."));
  }
  return element("p", "In the model's units, the largest derivative of these is farthest from 1.",
                 "note") +
         table({"Constraint", "Largest derivative", "Smallest nonzero"}, rows);
}

}  // namespace keel::html
