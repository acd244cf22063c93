#include "analysis/bound_list.hpp"

#include "core/text.hpp"

namespace keel {

std::string describe(const Problem& problem, const ListedBound& bound) {
  const Bounds& all = problem.bounds;
  const bool lower = bound.side == KEEL_LOWER_BOUND;
  const Vector& of_rows = lower ? all.row_lower : all.row_upper;
  const Vector& of_variables = lower ? all.lower : all.upper;
  return text(bound.of_constraint ? problem.constraint_label(bound.index)
                                  : problem.variable_label(bound.index),
              lower ? " >= " : " <= ",
              number_text((bound.of_constraint ? of_rows : of_variables)[bound.index], 12));
}

std::string describe(const Problem& problem, const BoundList& bounds) {
  constexpr Index kNamed = 8;
  std::string out;
  for (Index k = 0; k < std::min(kNamed, length(bounds)); ++k) {
    out += text(k > 0 ? ", " : "", describe(problem, bounds[k]));
  }
  return length(bounds) > kNamed ? text(out, ", and ", length(bounds) - kNamed, " more") : out;
}

std::string describe_weak(const Problem& problem, const BoundList& bounds) {
  if (bounds.empty()) return "No bound is weakly active.";
  return text(
      "These bounds are weakly active, so the solution has only one-sided derivatives, and the "
      "adjoint holds only for shifts that do not press on them: ",
      describe(problem, bounds), ".");
}

}  // namespace keel
