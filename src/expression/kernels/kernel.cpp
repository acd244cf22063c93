#include "expression/kernels/kernel.hpp"

#include <algorithm>
#include <span>

#include "expression/kernels/shape_graph.hpp"

namespace keel::expression {
namespace {

// Cheaper to compute again than to keep.
bool is_cheap(Op op) {
  return operand_count(op) == 0 || op == Op::kNegate || op == Op::kAbs || op == Op::kIf ||
         (Op::kAdd <= op && op <= Op::kGuardedProduct);
}

std::span<const Index> operands_of(const ShapeGraph::Node& node) {
  return std::span(node.operands).first(operand_count(node.op));
}

class Compiler {
 public:
  explicit Compiler(const Shape& shape) {
    kernel_.columns = shape.slots;
    differentiate(shape);
    column_.assign(graph_.size(), kNone);
    first_order_.assign(graph_.size(), kNever);
    for (Index node = 0; node < graph_.size(); ++node) {
      if (graph_[node].op != Op::kSlot && graph_[node].op != Op::kParameter) continue;
      column_[node] = static_cast<Index>(graph_[node].value);
      first_order_[node] = kBeforeAll;
    }

    // Columns are settled for all orders first, since a later program decides what an earlier one
    // has to keep.
    const std::array<std::span<Output>, 3> outputs = {
        std::span(&kernel_.value, 1), std::span(kernel_.gradient), std::span(kernel_.hessian)};
    std::array<std::vector<Index>, 3> schedules;
    for (int order = 0; order < 3; ++order) schedules[order] = schedule(order, outputs[order]);
    for (int order = 0; order < 3; ++order) kernel_.programs[order] = emit(schedules[order]);
  }

  Kernel take_kernel() { return std::move(kernel_); }

 private:
  static constexpr int kBeforeAll = -1;
  static constexpr int kNever = 3;

  // Until schedule() has placed it, an output's index is a node of the graph.
  static Output output(Scaled result, Index by = kNone, Index and_by = kNone) {
    return {Output::Place::kColumn, result.node, result.factor, by, and_by};
  }

  void differentiate(const Shape& shape) {
    const Scaled value = graph_.add_shape(shape);
    kernel_.value = output(value);
    kernel_.has_constant_hessian = true;
    for (Index i = 0; i < shape.inputs; ++i) {
      const Scaled first = graph_.derivative(value, i);
      if (first.is_zero()) continue;
      kernel_.gradient.push_back(output(first, i));
      for (Index j = 0; j <= i; ++j) {
        const Scaled second = graph_.derivative(first, j);
        if (second.is_zero()) continue;
        kernel_.hessian.push_back(output(second, i, j));
        if (!graph_[second.node].is_constant) kernel_.has_constant_hessian = false;
      }
    }
    if (kernel_.has_constant_hessian) return;
    kernel_.weight = kernel_.columns++;
    const Scaled weight = graph_.slot(kernel_.weight);
    for (Output& entry : kernel_.hessian) {
      entry.index = graph_.guarded_product(weight, {1, entry.index}).node;
    }
  }

  void give_column(Index node) {
    if (column_[node] == kNone) column_[node] = kernel_.columns++;
  }

  // The nodes that a program must compute, in the order of the graph.
  std::vector<Index> schedule(int order, std::span<Output> outputs) {
    std::vector<bool> needed(graph_.size());
    for (Output& entry : outputs) {
      const Index node = entry.index;
      if (node == ShapeGraph::kOne) {
        entry.place = Output::Place::kOne;
      } else if (graph_[node].op == Op::kVariable) {
        entry.place = Output::Place::kInput;
        entry.index = static_cast<Index>(graph_[node].value);
      } else {
        needed[node] = true;
        give_column(node);
        entry.index = column_[node];
      }
    }
    const int earlier = order == 2 && kernel_.has_constant_hessian ? 0 : order;
    std::vector<Index> nodes;
    for (Index node = graph_.size() - 1; node >= 0; --node) {
      if (!needed[node]) continue;
      if (first_order_[node] < earlier && (column_[node] != kNone || !is_cheap(graph_[node].op))) {
        give_column(node);
        continue;
      }
      first_order_[node] = std::min(first_order_[node], order);
      nodes.push_back(node);
      for (const Index operand : operands_of(graph_[node])) needed[operand] = true;
    }
    return {nodes.rbegin(), nodes.rend()};
  }

  // A register is used again after its last reader. A result never shares one with its operands.
  std::vector<Instruction> emit(const std::vector<Index>& nodes) {
    std::vector<Index> readers(graph_.size());
    for (const Index node : nodes) {
      for (const Index operand : operands_of(graph_[node])) ++readers[operand];
    }
    std::vector<Index> place = column_;
    std::vector<Index> free_registers;
    Index registers = 0;
    std::vector<Instruction> program;
    for (const Index node : nodes) {
      if (column_[node] == kNone) {
        if (free_registers.empty()) free_registers.push_back(-++registers);
        place[node] = free_registers.back();
        free_registers.pop_back();
      }
      Instruction instruction{graph_[node].op, place[node], {}, graph_[node].value};
      Index* next = instruction.operands.data();
      for (const Index operand : operands_of(graph_[node])) {
        *next++ = place[operand];
        if (--readers[operand] == 0 && place[operand] < 0) free_registers.push_back(place[operand]);
      }
      program.push_back(instruction);
    }
    kernel_.registers = std::max(kernel_.registers, registers);
    return program;
  }

  ShapeGraph graph_;
  Kernel kernel_;
  std::vector<Index> column_;     // of each node that has one
  std::vector<int> first_order_;  // the lowest program that computes each node
};

// The user's function writes the columns itself. One program applies the weight.
Kernel compile_call(const Shape& shape) {
  Kernel kernel;
  kernel.weight = shape.slots;
  kernel.call_results = kernel.weight + 1;
  std::size_t columns = kernel.call_results;
  const auto next_column = [&columns] { return to_index(columns++); };
  kernel.value.index = next_column();
  for (const Token& token : shape.tokens) {
    if (token.op != Op::kVariable) continue;
    kernel.gradient.push_back({.index = next_column(), .by = token.argument});
  }
  const std::size_t count = kernel.gradient.size();
  const Index pairs = to_index(count * (count + 1) / 2);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const Index weighted = to_index(columns + pairs);
      kernel.programs[2].push_back({Op::kGuardedProduct, weighted, {kernel.weight, next_column()}});
      kernel.hessian.push_back(
          {.index = weighted, .by = kernel.gradient[i].by, .and_by = kernel.gradient[j].by});
    }
  }
  kernel.columns = to_index(columns + pairs);
  return kernel;
}

}  // namespace

Kernel compile(const Shape& shape) {
  return shape.is_call() ? compile_call(shape) : Compiler(shape).take_kernel();
}

}  // namespace keel::expression
