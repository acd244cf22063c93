#include "transform/row_subset.hpp"

namespace keel {
namespace {

IndexMap variables_in(const Problem& problem, const std::vector<Index>& rows) {
  std::vector<bool> kept(problem.m);
  for (const Index i : rows) kept[i] = true;
  const auto appears = [&](Index j) {
    if (!problem.jacobian_pattern) return true;
    const Pattern& pattern = problem.jacobian_pattern->pattern;
    return std::any_of(pattern.indices.begin() + pattern.starts[j],
                       pattern.indices.begin() + pattern.starts[j + 1],
                       [&](Index i) { return kept[i]; });
  };
  std::vector<Index> variables;
  for (Index j = 0; j < problem.n; ++j) {
    if (appears(j)) variables.push_back(j);
  }
  return IndexMap(std::move(variables));
}

}  // namespace

RowSubset::RowSubset(const Problem& original, const std::vector<Index>& rows, View x)
    : Transform(original, variables_in(original, rows), IndexMap(rows)),
      x_(x.begin(), x.end()),
      output_(original.m) {
  derived_.constraints = {constraints, this};
  if (original.new_point) derived_.new_point = {announce, this};
  if (original.jacobian_pattern) keep_jacobian();

  // With no objective the multipliers vanish at a solution, and so does the Lagrangian's Hessian.
  give_zero_hessian(derived_, length(derived_.linear_rows) == derived_.m);
}

void RowSubset::keep_jacobian() {
  const UserPattern& whole = *original_.jacobian_pattern;
  std::vector<Index> column_of(whole.pattern.nonzeros());
  for (Index j = 0; j < original_.n; ++j) {
    for (Index p = whole.pattern.starts[j]; p < whole.pattern.starts[j + 1]; ++p) column_of[p] = j;
  }
  const std::vector<Index> new_row = rows_.inverse(original_.m);
  const std::vector<Index> new_column = variables_.inverse(original_.n);
  std::vector<Index> rows;
  std::vector<Index> columns;
  for (Index k = 0; k < whole.count(); ++k) {
    const Index i = new_row[whole.pattern.indices[whole.slot(k)]];
    if (i == IndexMap::kAdded) continue;
    kept_.push_back(k);
    rows.push_back(i);
    columns.push_back(new_column[column_of[whole.slot(k)]]);
  }
  UserPattern& part = derived_.jacobian_pattern.emplace();
  part.pattern = Pattern::from_triplets(derived_.m, derived_.n, rows, columns, part.slots);
  if (original_.jacobian) derived_.jacobian = {jacobian, this};
  output_.resize(std::max(original_.m, whole.count()));
}

View RowSubset::expand(const double* x) {
  variables_.back(View(x, derived_.n), x_);
  return x_;
}

int RowSubset::announce(const double* x, void* self) {
  auto& subset = *static_cast<RowSubset*>(self);
  const auto& callback = subset.original_.new_point;
  return callback.function(subset.expand(x).data(), callback.user);
}

int RowSubset::constraints(const double* x, double* c, void* self) {
  auto& subset = *static_cast<RowSubset*>(self);
  const auto& callback = subset.original_.constraints;
  const int code = callback.function(subset.expand(x).data(), subset.output_.data(), callback.user);
  subset.rows_.forth(subset.output_, Span(c, subset.derived_.m));
  return code;
}

int RowSubset::jacobian(const double* x, double* values, void* self) {
  auto& subset = *static_cast<RowSubset*>(self);
  const auto& callback = subset.original_.jacobian;
  const int code = callback.function(subset.expand(x).data(), subset.output_.data(), callback.user);
  for (Index k = 0; k < length(subset.kept_); ++k) values[k] = subset.output_[subset.kept_[k]];
  return code;
}

}  // namespace keel
