// The partial derivatives that the chain rule needs: those of each intermediate by the variables
// and intermediates in its own expression, and those of each row by its intermediates.
#pragma once

#include <vector>

#include "expression/assembly/sparse_map.hpp"
#include "expression/kernels/term_store.hpp"

namespace keel::expression {

// A compressed row for each function of the TermModel, with its variables ascending.
class Partials {
 public:
  Partials(const TermModel& model, const TermStore& store);

  // After the terms' gradients have been computed.
  void update(const TermStore& store, Workers& workers);

  Range row(Index function) const {
    return variables.empty() ? Range{} : Range{starts_[function], starts_[function + 1]};
  }

  std::vector<Index> variables;
  std::vector<double> values;

 private:
  std::vector<Index> starts_;
  SparseMap map_;
};

}  // namespace keel::expression
