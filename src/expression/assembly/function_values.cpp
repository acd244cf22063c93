#include "expression/assembly/function_values.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace keel::expression {
namespace {

constexpr Index kRowsForAThread = 1 << 12;

}  // namespace

FunctionValues::FunctionValues(const TermModel& model, TermStore& store, Workers& workers)
    : store_(store),
      workers_(workers),
      targets_(model.intermediates.size()),
      objective_(model.function_count() - 1) {
  const std::size_t most =
      model.rows.summands.size() + model.intermediates.summands.size() + model.function_count();
  addresses_.reserve(most);
  coefficients_.reserve(most);
  starts_.reserve(std::size_t{1} + model.function_count());

  std::iota(targets_.begin(), targets_.end(), model.n);
  const auto level_of = [&](Index variable) { return model.levels[variable - model.n]; };
  std::ranges::stable_sort(targets_, {}, level_of);
  for (Index k = 0; k < std::ssize(targets_); ++k) {
    level_starts_.resize(level_of(targets_[k]), k);
    add_sum(model, targets_[k] - model.n);
  }
  level_starts_.push_back(model.intermediates.size());
  for (Index f = model.intermediates.size(); f < model.function_count(); ++f) add_sum(model, f);
}

void FunctionValues::add_sum(const TermModel& model, Index function) {
  const auto add = [this](Index address, double coefficient) {
    addresses_.push_back(address);
    coefficients_.push_back(coefficient);
  };
  const Index row = function - model.intermediates.size();
  const auto is_linear_part = [&](const Summand& summand) {
    return row >= 0 && model.is_variable(summand);
  };
  for (const Summand& summand : model.summands(function)) {
    if (summand.is_term()) {
      const TermStore::Term term = store_.term(summand);
      add(term.address(term.kernel().value), summand.coefficient * term.kernel().value.factor);
    } else if (!is_linear_part(summand)) {
      add(summand.index, summand.coefficient);
    }
  }
  const double constant =
      (row < 0 ? model.intermediates.sums[function] : model.rows.sums[row]).constant;
  if (constant != 0) add(store_.address_of_one(), constant);
  for (const Summand& summand : model.summands(function)) {
    if (is_linear_part(summand)) add(summand.index, summand.coefficient);
  }
  starts_.push_back(to_index(addresses_.size()));
}

// A long row is summed in four interleaved parts, which the processor overlaps.
inline double FunctionValues::sum(Index number) const {
  constexpr Index kLongRow = 32;
  const double* const numbers = store_.data();
  const Index end = starts_[number + 1];
  Index p = starts_[number];
  double total = 0;
  if (end - p >= kLongRow) {
    std::array<double, 4> parts{};
    for (; end - p >= 4; p += 4) {
      for (Index k = 0; k < 4; ++k) parts[k] += coefficients_[p + k] * numbers[addresses_[p + k]];
    }
    total = (parts[0] + parts[1]) + (parts[2] + parts[3]);
  }
  for (; p < end; ++p) total += coefficients_[p] * numbers[addresses_[p]];
  return total;
}

void FunctionValues::update() {
  store_.compute_values(0);
  for (Index level = 1; level < std::ssize(level_starts_); ++level) {
    const Range rows = {level_starts_[level - 1], level_starts_[level]};
    workers_.share(rows, kRowsForAThread, [this](Range part, int /*worker*/) {
      for (Index k = part.begin; k < part.end; ++k) store_.data()[targets_[k]] = sum(k);
    });
    store_.compute_values(level);
  }
}

double FunctionValues::objective() const { return sum(objective_); }

void FunctionValues::constraints(double* values) const {
  const Index first = level_starts_.back();
  workers_.share({first, objective_}, kRowsForAThread, [&](Range part, int /*worker*/) {
    for (Index k = part.begin; k < part.end; ++k) values[k - first] = sum(k);
  });
}

}  // namespace keel::expression
