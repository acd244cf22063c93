// The part of each row's gradient that comes through intermediates.
//
// An intermediate that several functions reach is *shared*: its gradient by the model's variables
// is computed once, and kept. Any other belongs to the one row or shared intermediate that reaches
// it, and is eliminated in that function's reverse sweep. So a long chain of intermediates costs
// its length, whether one row uses it or many rows use its end.
#pragma once

#include <span>
#include <vector>

#include "expression/assembly/partials.hpp"

namespace keel::expression {

class ChainRule {
 public:
  ChainRule(const TermModel& model, const Partials& partials, Workers& workers);

  // After the partials have been updated.
  void update();

  // The entries that this part has in a row: their variables, and after update() their values.
  Range entries(Index row) const {
    return sweeps_.empty() ? Range{} : sweeps_[count_ + row].entries;
  }
  const std::vector<Index>& variables() const { return variables_; }
  const std::vector<double>& values() const { return values_; }

 private:
  struct Sweep {
    Range steps;    // the intermediates to eliminate
    Range entries;  // of the result
  };

  std::vector<Index> find_owners(Index functions);
  void plan_sweeps(const std::vector<Index>& owners);
  void run_sweep(Index function, std::vector<double>& adjoints);

  const Partials& partials_;
  Workers& workers_;
  Index n_;
  Index count_;  // of intermediates
  std::vector<bool> is_shared_;
  std::vector<bool> is_conditional_;
  std::vector<Sweep> sweeps_;  // by function
  std::vector<Index> steps_;
  std::vector<Index> variables_;
  std::vector<double> values_;
  std::vector<std::vector<double>> adjoints_;  // by worker; all zero between sweeps
};

}  // namespace keel::expression
