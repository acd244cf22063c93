// One test of the verdict, with both its numbers in the user's units.
#pragma once

#include "linalg/reducer.hpp"

namespace keel {

struct Inequality {
  const char* name = "";
  double value = 0;
  double limit = 0;

  bool holds() const { return value <= limit; }
};

// Finds, among inequalities of one kind, the one that is furthest from holding.
class WorstInequality {
 public:
  explicit WorstInequality(const char* name) : worst_{name} {}

  // `factor` takes the user's units to those of the two numbers.
  void add(double value, double limit, double factor) {
    if (value <= ratio_ * limit) return;
    ratio_ = value <= kInfinity && limit > 0 ? value / limit : kInfinity;
    worst_ = {worst_.name, value / factor, limit / factor};
  }

  // Over all ranks. Collective.
  Inequality gather(const Reducer& reducer) const {
    if (!reducer.distributed()) return worst_;
    const double ratio = reducer.max(ratio_);
    const double value = reducer.max(ratio == ratio_ ? worst_.value : 0);
    return {worst_.name, value, ratio > 0 ? value / ratio : 0};
  }

 private:
  Inequality worst_;
  double ratio_ = 0;
};

}  // namespace keel
