// The objective's gradient and the Jacobian, from the gradients of the terms.
#pragma once

#include <vector>

#include "expression/assembly/chain_rule.hpp"
#include "linalg/sparse.hpp"

namespace keel::expression {

class FirstDerivatives {
 public:
  // Writes the Jacobian's pattern.
  FirstDerivatives(const TermModel& model, const TermStore& store, const ChainRule& chain_rule,
                   Workers& workers, Pattern& jacobian_pattern);

  // After the terms' gradients and the chain rule have been updated.
  void gradient(double* values) const { assemble(gradient_, values); }
  void jacobian(double* values) const { assemble(jacobian_, values); }

 private:
  // The values are the sum of three parts.
  struct Assembly {
    std::vector<double> linear;
    SparseMap terms;
    SparseMap chained;  // applied to the values of the chain rule
  };

  template <class Place>
  void add_row(const TermModel& model, Index row, Assembly& assembly, const Place& place);
  void plan_jacobian(const TermModel& model, Pattern& pattern);
  void assemble(const Assembly& assembly, double* values) const;

  const TermStore& store_;
  const ChainRule& chain_rule_;
  Workers& workers_;
  Assembly gradient_;
  Assembly jacobian_;
};

}  // namespace keel::expression
