#include "expression/assembly/first_derivatives.hpp"

#include <algorithm>
#include <numeric>

#include "expression/assembly/index_set.hpp"

namespace keel::expression {
namespace {

std::size_t count_pieces(const TermModel& model, const TermStore& store, Range rows) {
  std::size_t count = 0;
  for (Index row = rows.begin; row < rows.end; ++row) {
    for (const Summand& summand : model.rows[row]) {
      if (summand.is_term()) count += store.term(summand).kernel().gradient.size();
    }
  }
  return count;
}

}  // namespace

FirstDerivatives::FirstDerivatives(const TermModel& model, const TermStore& store,
                                   const ChainRule& chain_rule, Workers& workers,
                                   Pattern& jacobian_pattern)
    : store_(store), chain_rule_(chain_rule), workers_(workers) {
  gradient_.terms.entries.reserve(count_pieces(model, store, {model.m, model.m + 1}));
  add_row(model, model.m, gradient_, [](Index variable) { return variable; });
  gradient_.linear.resize(model.n);
  for (const Summand& summand : model.rows[model.m]) {
    if (model.is_variable(summand)) gradient_.linear[summand.index] += summand.coefficient;
  }
  plan_jacobian(model, jacobian_pattern);
}

// Adds all but the linear part. place(variable) is where the derivative by that variable goes.
template <class Place>
void FirstDerivatives::add_row(const TermModel& model, Index row, Assembly& assembly,
                               const Place& place) {
  assembly.terms.allow_split(assembly.terms.entries.size());
  for (const Summand& summand : model.rows[row]) {
    if (!summand.is_term()) continue;
    store_.for_each_derivative(summand, [&](Index variable, Index address, double coefficient) {
      if (variable >= model.n) return;
      assembly.terms.entries.push_back({place(variable), address, coefficient});
    });
  }
  assembly.chained.allow_split(assembly.chained.entries.size());
  const Range chained = chain_rule_.entries(row);
  for (Index p = chained.begin; p < chained.end; ++p) {
    assembly.chained.entries.push_back({place(chain_rule_.variables()[p]), p, 1});
  }
}

// The entries are numbered row by row at first, and then moved to their places by column.
void FirstDerivatives::plan_jacobian(const TermModel& model, Pattern& pattern) {
  jacobian_.terms.entries.reserve(count_pieces(model, store_, {0, model.m}));
  std::vector<Index> columns;
  columns.reserve(model.rows.summands.size() + jacobian_.terms.entries.capacity());
  std::vector<Index> row_starts(model.m + 1);
  IndexSet entries(model.n, columns);
  for (Index row = 0; row < model.m; ++row) {
    entries.start();
    for (const Summand& summand : model.rows[row]) {
      if (model.is_variable(summand)) entries.insert(summand.index);
    }
    add_row(model, row, jacobian_, [&](Index variable) { return entries.insert(variable); });
    row_starts[row + 1] = entries.range().end;
  }

  pattern.rows = model.m;
  pattern.columns = model.n;
  pattern.starts.assign(model.n + 1, 0);
  for (const Index column : columns) ++pattern.starts[column + 1];
  std::partial_sum(pattern.starts.begin(), pattern.starts.end(), pattern.starts.begin());
  pattern.indices.resize(columns.size());
  jacobian_.linear.resize(columns.size());
  std::vector<Index> next(pattern.starts.begin(), pattern.starts.end());
  std::vector<Index>& places = columns;
  for (Index row = 0; row < model.m; ++row) {
    for (Index p = row_starts[row]; p < row_starts[row + 1]; ++p) {
      places[p] = next[columns[p]]++;
      pattern.indices[places[p]] = row;
    }
    for (const Summand& summand : model.rows[row]) {
      if (model.is_variable(summand))
        jacobian_.linear[next[summand.index] - 1] += summand.coefficient;
    }
  }
  for (SparseMap* map : {&jacobian_.terms, &jacobian_.chained}) {
    for (SparseMap::Entry& entry : map->entries) entry.to = places[entry.to];
  }
}

void FirstDerivatives::assemble(const Assembly& assembly, double* values) const {
  std::ranges::copy(assembly.linear, values);
  assembly.terms.add_product(store_.data(), values, workers_);
  assembly.chained.add_product(chain_rule_.values().data(), values, workers_);
}

}  // namespace keel::expression
