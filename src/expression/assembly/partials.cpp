#include "expression/assembly/partials.hpp"

#include <algorithm>

#include "expression/assembly/index_set.hpp"

namespace keel::expression {

Partials::Partials(const TermModel& model, const TermStore& store) : starts_{0} {
  if (model.intermediates.size() == 0) return;
  IndexSet row(model.variable_count(), variables);
  for (Index function = 0; function < model.function_count(); ++function) {
    const Index lowest = function < model.intermediates.size() ? 0 : model.n;
    const std::size_t first_entry = map_.entries.size();
    map_.allow_split(first_entry);
    row.start();
    for (const Summand& summand : model.summands(function)) {
      store.for_each_derivative(summand, [&](Index variable, Index address, double coefficient) {
        if (variable < lowest) return;
        row.insert(variable);
        map_.entries.push_back({variable, address, coefficient});
      });
    }
    row.sort();
    for (auto& entry : std::span(map_.entries).subspan(first_entry)) entry.to = row.place(entry.to);
    starts_.push_back(row.range().end);
  }
  values.resize(variables.size());
}

void Partials::update(const TermStore& store, Workers& workers) {
  std::ranges::fill(values, 0.0);
  map_.add_product(store.data(), values.data(), workers);
}

}  // namespace keel::expression
