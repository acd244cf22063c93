#include "transform/pairs/written_products.hpp"

#include "core/common_options.hpp"
#include "expression/rewriting/affine_form.hpp"

namespace keel::pairs {

using expression::same_to_rounding;

const expression::ProductRows* candidate_products(const Problem& problem, const Context& context) {
  const bool wanted = context.options.flag(option::kReformulate) && !context.reducer.distributed();
  return wanted ? problem.formulas.products.get() : nullptr;
}

std::optional<WrittenSide> bound_of(const Problem& problem,
                                    const std::vector<expression::Reading>& factor) {
  const Bounds& bounds = problem.bounds;
  for (const auto& [of_row, index, slope, zero, size] : factor) {
    const double lower = (of_row ? bounds.row_lower : bounds.lower)[index];
    const double upper = (of_row ? bounds.row_upper : bounds.upper)[index];
    if (of_row ? lower >= upper : lower > upper) continue;
    if (same_to_rounding(zero, lower, size)) return WrittenSide{of_row, index, false, slope};
    if (same_to_rounding(zero, upper, size)) return WrittenSide{of_row, index, true, -slope};
  }
  return std::nullopt;
}

bool is_set_of_pairs(const Problem& problem, const expression::ProductRow& row) {
  const double lower = problem.bounds.row_lower[row.row];
  const double upper = problem.bounds.row_upper[row.row];
  bool positive = lower <= upper && same_to_rounding(row.constant, upper);
  bool negative = lower <= upper && same_to_rounding(row.constant, lower);
  for (const expression::ProductRow::Term& term : row.terms) {
    const std::optional<WrittenSide> a = bound_of(problem, term.factors[0]);
    const std::optional<WrittenSide> b = bound_of(problem, term.factors[1]);
    if (!a || !b || (a->of_row == b->of_row && a->index == b->index && a->upper == b->upper))
      return false;
    const double coefficient = term.coefficient * a->slope * b->slope;
    positive = positive && coefficient > 0;
    negative = negative && coefficient < 0;
    if (!positive && !negative) return false;
  }
  return !row.terms.empty();
}

}  // namespace keel::pairs
