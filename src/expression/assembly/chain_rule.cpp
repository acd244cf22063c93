#include "expression/assembly/chain_rule.hpp"

#include <utility>

#include "expression/assembly/index_set.hpp"
#include "expression/terms/usage.hpp"

namespace keel::expression {
namespace {

constexpr Index kRowsForAThread = 1 << 10;

}  // namespace

ChainRule::ChainRule(const TermModel& model, const Partials& partials, Workers& workers)
    : partials_(partials),
      workers_(workers),
      n_(model.n),
      count_(model.intermediates.size()),
      is_shared_(count_),
      is_conditional_(find_conditional_intermediates(model)) {
  if (count_ == 0) return;
  plan_sweeps(find_owners(model.function_count()));
  values_.resize(variables_.size());
  adjoints_.assign(workers.threads(), std::vector<double>(model.variable_count()));
}

// A row or a shared intermediate owns itself. No one owns an intermediate that no row's gradient
// depends on.
std::vector<Index> ChainRule::find_owners(Index functions) {
  std::vector<Index> owners(functions, kNone);
  for (Index function = functions - 1; function >= 0; --function) {
    if (function >= count_ || is_shared_[function]) owners[function] = function;
    const Index owner = owners[function];
    if (owner == kNone) continue;
    const Range row = partials_.row(function);
    for (Index p = row.begin; p < row.end; ++p) {
      const Index k = partials_.variables[p] - n_;
      if (k < 0) continue;
      if (owners[k] != kNone && owners[k] != owner) is_shared_[k] = true;
      owners[k] = owner;
    }
  }
  return owners;
}

void ChainRule::plan_sweeps(const std::vector<Index>& owners) {
  // Links each owner to what it owns, in descending order: the order of a reverse sweep.
  std::vector<Index> next(owners.size(), kNone);
  for (Index k = 0; k < count_; ++k) {
    if (owners[k] != kNone && owners[k] != k) next[k] = std::exchange(next[owners[k]], k);
  }
  sweeps_.resize(owners.size());
  IndexSet result(n_, variables_);
  IndexSet shared(count_, steps_);
  for (Index function = 0; function < std::ssize(owners); ++function) {
    if (owners[function] != function) continue;
    const Index first_step = to_index(steps_.size());
    for (Index k = next[function]; k != kNone; k = next[k]) steps_.push_back(k);
    result.start();
    shared.start();
    for (Index k = function; k != kNone; k = next[k]) {
      const Range row = partials_.row(k);
      for (Index p = row.begin; p < row.end; ++p) {
        const Index variable = partials_.variables[p];
        if (variable < n_) {
          result.insert(variable);
        } else if (is_shared_[variable - n_]) {
          shared.insert(variable - n_);
        }
      }
    }
    for (Index step = shared.range().begin; step < shared.range().end; ++step) {
      const Range gradient = sweeps_[steps_[step]].entries;
      for (Index p = gradient.begin; p < gradient.end; ++p) result.insert(variables_[p]);
    }
    sweeps_[function] = {{first_step, shared.range().end}, result.range()};
  }
}

void ChainRule::run_sweep(Index function, std::vector<double>& adjoints) {
  const auto add = [&adjoints](double scale, Range range, const std::vector<Index>& variables,
                               const std::vector<double>& values) {
    for (Index p = range.begin; p < range.end; ++p) adjoints[variables[p]] += scale * values[p];
  };
  const Sweep& sweep = sweeps_[function];
  add(1, partials_.row(function), partials_.variables, partials_.values);
  for (Index step = sweep.steps.begin; step < sweep.steps.end; ++step) {
    const Index k = steps_[step];
    const double adjoint = std::exchange(adjoints[n_ + k], 0);

    // A branch that is not taken may have undefined derivatives.
    if (adjoint == 0 && is_conditional_[k]) continue;
    if (is_shared_[k]) {
      add(adjoint, sweeps_[k].entries, variables_, values_);
    } else {
      add(adjoint, partials_.row(k), partials_.variables, partials_.values);
    }
  }
  for (Index p = sweep.entries.begin; p < sweep.entries.end; ++p) {
    values_[p] = std::exchange(adjoints[variables_[p]], 0);
  }
}

void ChainRule::update() {
  if (count_ == 0) return;
  for (Index k = 0; k < count_; ++k) {
    if (is_shared_[k]) run_sweep(k, adjoints_[0]);
  }
  const Range rows = {count_, static_cast<Index>(sweeps_.size())};
  workers_.share(rows, kRowsForAThread, [this](Range part, int worker) {
    for (Index row = part.begin; row < part.end; ++row) run_sweep(row, adjoints_[worker]);
  });
}

}  // namespace keel::expression
