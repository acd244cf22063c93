#include "transform/transform.hpp"

namespace keel {
namespace {

Vector carry_factors(const IndexMap& map, View factors) {
  Vector derived(factors.empty() ? 0 : map.size(), 1);
  if (!factors.empty()) map.forth(factors, derived);
  return derived;
}

std::vector<std::string> carry_names(const IndexMap& map, const std::vector<std::string>& names,
                                     int base) {
  std::vector<std::string> derived(map.size(), "added by Keel");
  for (Index k = 0; k < map.size(); ++k) {
    const Index source = map.source(k);
    if (source == IndexMap::kAdded) continue;
    const bool named = !names.empty() && !names[source].empty();
    derived[k] = named ? names[source] : std::to_string(source + base);
  }
  return derived;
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

Transform::Transform(const Problem& original, IndexMap variables, IndexMap rows)
    : original_(original),
      variables_(std::move(variables)),
      rows_(std::move(rows)),
      derived_(variables_.size(), rows_.size()) {
  variables_.forth(original.bounds.lower, derived_.bounds.lower);
  variables_.forth(original.bounds.upper, derived_.bounds.upper);
  rows_.forth(original.bounds.row_lower, derived_.bounds.row_lower);
  rows_.forth(original.bounds.row_upper, derived_.bounds.row_upper);
  derived_.objective_scale = original.objective_scale;
  derived_.variable_scales = carry_factors(variables_, original.variable_scales);
  derived_.row_scales = carry_factors(rows_, original.row_scales);
  derived_.variable_names = carry_names(variables_, original.variable_names, original.index_base);
  derived_.constraint_names = carry_names(rows_, original.constraint_names, original.index_base);
  for (Index i = 0; i < rows_.size(); ++i) {
    if (std::ranges::binary_search(original.linear_rows, rows_.source(i)))
      derived_.linear_rows.push_back(i);
  }
}

}  // namespace keel
