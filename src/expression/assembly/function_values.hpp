// The values of the intermediates, the constraints and the objective, from those of the terms.
#pragma once

#include <vector>

#include "expression/kernels/term_store.hpp"

namespace keel::expression {

class FunctionValues {
 public:
  FunctionValues(const TermModel& model, TermStore& store, Workers& workers);

  // Evaluates the terms and the intermediates, level by level, at the variables in the store.
  void update();

  // After update().
  double objective() const;
  void constraints(double* values) const;

 private:
  void add_sum(const TermModel& model, Index function);
  double sum(Index number) const;

  TermStore& store_;
  Workers& workers_;

  // A compressed row for each function: the intermediates by level, then the model's rows.
  std::vector<Index> starts_ = {0};
  std::vector<Index> addresses_;
  std::vector<double> coefficients_;

  std::vector<Index> targets_;       // the variable of each intermediate's row
  std::vector<Index> level_starts_;  // in targets_, from level 1
  Index objective_;
};

}  // namespace keel::expression
