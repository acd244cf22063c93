#include "transform/pairs/layout.hpp"

#include "core/status.hpp"
#include "core/text.hpp"
#include "transform/pairs/written_products.hpp"

namespace keel::pairs {

void Layout::read(const Problem& problem, const expression::ProductRows* candidates) {
  products.clear();
  declared_.assign(problem.m, 0);
  pairs.clear();
  slacks.clear();
  split.clear();
  equations.clear();
  slack_of_.assign(problem.m, -1);
  for (const DeclaredPair& pair : problem.pairs) {
    if (pair.partner_is_row) {
      add_declared(problem, pair.variable, pair.partner);
      declared_[pair.partner] = 1;
    } else {
      pairs.push_back({Side{pair.variable}, Side{pair.partner}});
    }
  }
  if (candidates == nullptr) return;
  for (const expression::ProductRow& row : candidates->rows) {
    if (declared_[row.row] == 0 && is_set_of_pairs(problem, row)) add_products(problem, row);
  }
}

void Layout::add_products(const Problem& problem, const expression::ProductRow& row) {
  for (const expression::ProductRow::Term& term : row.terms) {
    Pair pair;
    double coefficient = term.coefficient;
    for (int k = 0; k < 2; ++k) {
      const WrittenSide side = bound_of(problem, term.factors[k]).value_or(WrittenSide());
      pair[k] =
          side.of_row ? side_of_row(problem, side.index, side.upper) : Side{side.index, side.upper};
      coefficient *= side.slope;
    }
    products.push_back({row.row, length(pairs), coefficient});
    pairs.push_back(pair);
  }
}

Side Layout::add_slack(const Problem& problem, Index row, double sign) {
  slacks.push_back({row, sign});
  return {problem.n + length(slacks) - 1};
}

// The slack counts from the lower bound if there is one, and else from the upper.
Side Layout::side_of_row(const Problem& problem, Index i, bool upper) {
  const bool has_lower = problem.bounds.row_lower[i] > -kInfinity;
  if (slack_of_[i] < 0) slack_of_[i] = add_slack(problem, i, has_lower ? 1 : -1).variable;
  return {slack_of_[i], upper && has_lower};
}

void Layout::add_declared(const Problem& problem, Index j, Index i) {
  const Bounds& bounds = problem.bounds;
  const bool x_lower = bounds.lower[j] > -kInfinity;
  const bool x_upper = bounds.upper[j] < kInfinity;
  const bool c_lower = bounds.row_lower[i] > -kInfinity;
  const bool c_upper = bounds.row_upper[i] < kInfinity;
  if (bounds.row_lower[i] > bounds.row_upper[i]) return;  // the solve ends at crossed bounds
  if (bounds.row_lower[i] == bounds.row_upper[i] || (!c_lower && !c_upper)) {
    if (x_lower) pairs.push_back({Side{j, false}, add_slack(problem, i, 1)});
    if (x_upper) pairs.push_back({Side{j, true}, add_slack(problem, i, -1)});
    if (!x_lower && !x_upper) equations.push_back(i);
  } else if (!x_lower && !x_upper) {
    const Index row = problem.m + length(split);
    split.push_back(j);
    if (c_lower) pairs.push_back({side_of_row(problem, i, false), add_slack(problem, row, 1)});
    if (c_upper) pairs.push_back({side_of_row(problem, i, true), add_slack(problem, row, -1)});
  } else if (c_lower != c_upper) {
    pairs.push_back({Side{j, c_upper ? x_upper : !x_lower}, side_of_row(problem, i, c_upper)});
  } else {
    throw Error(KEEL_ERROR_UNSUPPORTED,
                text(problem.variable_label(j), " complements ", problem.constraint_label(i),
                     ", which has two different bounds, so the variable must have none"));
  }
}

}  // namespace keel::pairs
