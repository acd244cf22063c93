#include "transform/reformulation.hpp"

#include <numeric>

namespace keel {
namespace {

IndexMap with_added(Index kept, Index added) {
  std::vector<Index> sources(static_cast<std::size_t>(kept) + added, IndexMap::kAdded);
  std::iota(sources.begin(), sources.begin() + kept, 0);
  return IndexMap(std::move(sources));
}

}  // namespace

Reformulation::Reformulation(const Problem& original, Index added_variables, Index added_rows,
                             Context& context)
    : Transform(original, with_added(original.n, added_variables),
                with_added(original.m, added_rows)),
      context_(context),
      gate_(original, context) {
  derived_.label = [this](bool row, Index k) {
    const Index kept = row ? original_.m : original_.n;
    if (k < kept) return row ? original_.constraint_label(k) : original_.variable_label(k);
    return row ? added_row_label(k - kept) : added_variable_label(k - kept);
  };
  derived_.formulas = original.formulas;
}

void Reformulation::carry_over() {
  carry_numbers();
  derived_.index_base = original_.index_base;
  derived_.pairs = original_.pairs;
  derived_.residuals = original_.residuals;
  derived_.new_point = original_.new_point;
  derived_.domain_errors = original_.domain_errors;
}

bool Reformulation::evaluate(const Callback<keel_eval_fn>& function, View x, Span out) {
  gate_.begin_solve();  // the callbacks have been at other points
  gate_.move_to(x.first(original_.n));
  return gate_.run(
      "model", [&] { return function.function(gate_.x(), out.data(), function.user); },
      [&] { return all_finite(out); });
}

}  // namespace keel
