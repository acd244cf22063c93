// The terms of a model, evaluated. One array holds every number that the rows, the Jacobian and the
// Hessian are linear in, so that each of those is assembled as a sparse matrix times this array:
//
//     variables, intermediates | a multiplier for each function | 1 | the blocks' columns
#pragma once

#include <optional>
#include <vector>

#include "expression/kernels/call_kernel.hpp"
#include "expression/kernels/interpreter.hpp"
#include "expression/workers.hpp"

namespace keel::expression {

class TermStore {
 public:
  // Where the numbers of one term are.
  class Term {
   public:
    const Kernel& kernel() const { return *kernel_; }
    Index input(Index number) const { return inputs_[number * width_]; }
    Index weight_address() const { return first_column_ + kernel_->weight * width_; }

    Index address(const Output& output) const {
      if (output.place == Output::Place::kColumn) return first_column_ + output.index * width_;
      return output.place == Output::Place::kInput ? input(output.index) : one_;
    }

   private:
    friend class TermStore;

    const Kernel* kernel_;
    const Index* inputs_;
    Index first_column_;
    Index width_;
    Index one_;
  };

  // Without `with_hessian`, the functions are never asked for second derivatives.
  TermStore(const TermModel& model, const std::vector<Function>& functions, bool with_hessian,
            Workers& workers);

  // The slots that hold parameters: each is to be given the value of its node of the graph.
  struct Parameters {
    std::vector<Index> addresses;
    std::vector<Index> nodes;
  };
  const Parameters& parameters() const { return parameters_; }

  bool calls_functions() const { return !calls_.empty(); }

  double* data() { return numbers_.data(); }
  const double* data() const { return numbers_.data(); }

  Index multiplier_address(Index function) const { return first_multiplier_ + function; }
  Index address_of_one() const { return one_; }

  Term term(const Summand& summand) const {
    const Placement& block = blocks_[first_blocks_[summand.group] + summand.index / kBlockSize];
    const Index lane = summand.index % kBlockSize;
    Term term;
    term.kernel_ = &kernels_[block.shape];
    // Terms of parameters alone have no inputs.
    term.inputs_ = inputs_.empty() ? nullptr : inputs_.data() + block.first_input + lane;
    term.first_column_ = block.first_column + lane;
    term.width_ = block.width;
    term.one_ = one_;
    return term;
  }

  // Calls add(variable, address, coefficient) for each piece of the summand's gradient.
  template <class Add>
  void for_each_derivative(const Summand& summand, const Add& add) const {
    if (!summand.is_term()) return add(summand.index, one_, summand.coefficient);
    const Term located = term(summand);
    for (const Output& output : located.kernel().gradient) {
      add(located.input(output.by), located.address(output), summand.coefficient * output.factor);
    }
  }

  // At one point, these are called in this order, the first for each level from 0 up.
  void compute_values(Index level);
  void compute_gradients();
  void clear_weights();
  void compute_hessians();

 private:
  struct Placement {
    Index shape;
    Index count;
    Index width;
    Index first_column;
    Index first_input;
  };

  void place_blocks(const TermModel& model);
  void fill_blocks(const TermModel& model);
  void find_parameters(const Shape& shape, const Placement& placement);
  Block block(const Placement& placement);
  void run(int order, Range blocks);
  void run_calls(int order, Range blocks);

  Workers& workers_;
  std::vector<Kernel> kernels_;      // by shape
  std::vector<Placement> blocks_;    // by level
  std::vector<Index> level_starts_;  // in blocks_
  std::vector<Index> first_blocks_;  // by group
  std::vector<double> numbers_;
  std::vector<Index> inputs_;
  std::vector<std::vector<double>> registers_;  // by worker
  Index first_multiplier_;
  Index one_;

  Parameters parameters_;
  std::vector<std::optional<CallKernel>> calls_;  // by shape; empty if there is no call
  int call_order_;
};

}  // namespace keel::expression
