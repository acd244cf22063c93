#include "transform/transform.hpp"

namespace keel {
namespace {

void carry_factors(const IndexMap& map, View factors, Vector& derived) {
  derived.assign(factors.empty() ? 0 : map.size(), 1);
  if (!factors.empty()) map.forth(factors, derived);
}

}  // namespace

void IndexMap::forth(View original, Span derived) const {
  for (Index k = 0; k < size(); ++k) {
    if (sources_[k] != kAdded) derived[k] = original[sources_[k]];
  }
}

void IndexMap::back(View derived, Span original) const {
  for (Index k = 0; k < size(); ++k) {
    if (sources_[k] != kAdded) original[sources_[k]] = derived[k];
  }
}

std::vector<Index> IndexMap::inverse(Index count) const {
  std::vector<Index> places(count, kAdded);
  for (Index k = 0; k < size(); ++k) {
    if (sources_[k] != kAdded) places[sources_[k]] = k;
  }
  return places;
}

void give_zero_hessian(Problem& problem, bool linear) {
  UserPattern& hessian = problem.hessian_pattern.emplace();
  hessian.pattern = Pattern::diagonal(problem.n);
  hessian.mentioned.assign(problem.n, !linear);
  problem.hessian = {[](const double*, double, const double*, double*, void*) { return KEEL_OK; }};
}

Transform::Transform(const Problem& original, IndexMap variables, IndexMap rows)
    : original_(original),
      variables_(std::move(variables)),
      rows_(std::move(rows)),
      derived_(variables_.size(), rows_.size()) {
  carry_numbers();
  derived_.label = [this](bool row, Index k) {
    return row ? original_.constraint_label(rows_.source(k))
               : original_.variable_label(variables_.source(k));
  };
  for (Index i = 0; i < rows_.size(); ++i) {
    if (std::ranges::binary_search(original.linear_rows, rows_.source(i)))
      derived_.linear_rows.push_back(i);
  }
}

void Transform::carry_numbers() {
  variables_.forth(original_.bounds.lower, derived_.bounds.lower);
  variables_.forth(original_.bounds.upper, derived_.bounds.upper);
  rows_.forth(original_.bounds.row_lower, derived_.bounds.row_lower);
  rows_.forth(original_.bounds.row_upper, derived_.bounds.row_upper);
  derived_.objective_scale = original_.objective_scale;
  carry_factors(variables_, original_.variable_scales, derived_.variable_scales);
  carry_factors(rows_, original_.row_scales, derived_.row_scales);
}

}  // namespace keel
