#include "transform/fit/as_constraints.hpp"

#include "core/text.hpp"

namespace keel {

Problem residuals_as_constraints(const Problem& problem) {
  const Residuals& residuals = *problem.residuals;
  Problem rows(residuals.columns, residuals.count);
  std::copy_n(problem.bounds.lower.begin(), rows.n, rows.bounds.lower.begin());
  std::copy_n(problem.bounds.upper.begin(), rows.n, rows.bounds.upper.begin());
  rows.label = [&problem](bool row, Index k) {
    return row ? text("residual ", k + problem.index_base) : problem.variable_label(k);
  };
  rows.new_point = problem.new_point;
  rows.constraints = residuals.values;
  rows.jacobian = residuals.jacobian;
  rows.jacobian_product = residuals.product;
  rows.jacobian_transposed_product = residuals.transposed_product;
  if (!residuals.pattern) return rows;

  std::vector<Index> source;
  UserPattern& user = rows.jacobian_pattern.emplace();
  user.pattern = residuals.pattern->blocks.by_columns(source);
  std::vector<Index> places(source.size());
  for (Index p = 0; p < length(source); ++p) places[source[p]] = p;
  user.slots = residuals.pattern->slots;
  for (Index& slot : user.slots) slot = places[slot];
  if (user.slots.empty()) user.slots = std::move(places);
  return rows;
}

}  // namespace keel
