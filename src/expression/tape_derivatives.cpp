#include "expression/tape_derivatives.hpp"

#include <algorithm>
#include <array>

#include "expression/kernels/interpreter.hpp"

namespace keel::expression {
namespace {

std::size_t triangle_place(std::size_t i, std::size_t j) {
  return std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j);
}

Kernel compile_alone(Op op) {
  Shape shape;
  shape.inputs = operand_count(op);
  shape.tokens.push_back({op});
  for (Index k = 0; k < shape.inputs; ++k) shape.tokens.push_back({Op::kVariable, k});
  return compile(shape);
}

}  // namespace

TapeDerivatives::TapeDerivatives(const Tape& tape, int order)
    : tape_(tape),
      order_(order),
      slopes_(tape.edge_count()),
      first_curvatures_(tape.size(), kNone) {
  for (Index step = 0; step < tape.size(); ++step) {
    if (tape.edges(step).size() > 0) differentiate(step);
  }
}

void TapeDerivatives::differentiate(Index step) {
  const Op op = tape_.op(step);
  const Index count = tape_.edges(step).size();
  double* const slopes = &slopes_[tape_.edges(step).begin];
  if (op == Op::kLinearSum) {
    std::ranges::copy(tape_.graph().coefficients(tape_.node(step)), slopes);
    return;
  }
  if (is_linear(op)) {
    std::fill_n(slopes, count, 1.0);
    if (op == Op::kNegate || op == Op::kSubtract) slopes[count - 1] = -1;
    return;
  }
  double* curvatures = nullptr;
  if (order_ == 2) {
    first_curvatures_[step] = to_index(curvatures_.size());
    curvatures_.resize(curvatures_.size() + triangle_place(count, 0));
    curvatures = &curvatures_[first_curvatures_[step]];
  }
  if (op != Op::kCall) return run_kernel(step, slopes, curvatures);
  const FunctionCall call = tape_.call(step, order_);
  std::ranges::copy(call.gradient, slopes);
  if (curvatures != nullptr) std::ranges::copy(call.hessian, curvatures);
}

// On a block of one term, whose input k is variable k.
void TapeDerivatives::run_kernel(Index step, double* slopes, double* curvatures) {
  static_assert(kLaneMultiple == 4);
  static constexpr std::array<Index, 12> kInputs = {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2};
  const auto [place, is_new] = kernels_.try_emplace(tape_.op(step));
  Kernel& kernel = place->second;
  if (is_new) {
    kernel = compile_alone(tape_.op(step));
    columns_.resize(
        std::max<std::size_t>(columns_.size(), std::size_t{kLaneMultiple} * kernel.columns));
    registers_.resize(
        std::max<std::size_t>(registers_.size(), std::size_t{kBlockSize} * kernel.registers));
  }
  std::array<double, 3> operands{};
  const Range edges = tape_.edges(step);
  for (Index k = 0; k < edges.size(); ++k)
    operands[k] = tape_.value(tape_.operand(edges.begin + k));
  const auto column = [this](std::size_t k) -> double& { return columns_[k * kLaneMultiple]; };
  if (kernel.weight != kNone) column(kernel.weight) = 1;
  const Block block{1, kLaneMultiple, columns_.data(), kInputs.data()};
  for (int order = 0; order <= order_; ++order) {
    run_program(kernel.programs[order], block, operands.data(), registers_.data());
  }
  const auto read = [&](const Output& output) {
    if (output.place == Output::Place::kOne) return output.factor;
    return output.factor *
           (output.place == Output::Place::kInput ? operands[output.index] : column(output.index));
  };
  for (const Output& output : kernel.gradient) slopes[output.by] = read(output);
  if (curvatures == nullptr) return;
  for (const Output& output : kernel.hessian) {
    curvatures[triangle_place(output.by, output.and_by)] = read(output);
  }
}

bool TapeDerivatives::carries(Index step, Index edge) const {
  const Op op = tape_.op(step);
  return slopes_[edge] != 0 || !(is_selection(op) || is_piecewise_constant(op));
}

// Here and below, a change or a weight of zero hides an undefined derivative, such as that of x^2
// by its exponent.
void TapeDerivatives::forward(std::vector<double>& changes) const {
  for (Index step = 0; step < tape_.size(); ++step) {
    for (Index edge = tape_.edges(step).begin; edge < tape_.edges(step).end; ++edge) {
      if (!carries(step, edge)) continue;
      changes[step] += guarded_product(changes[tape_.operand(edge)], slopes_[edge]);
    }
  }
}

// The change of the step's derivative by its operand k.
double TapeDerivatives::slope_change(Index step, Index k,
                                     const std::vector<double>& changes) const {
  if (first_curvatures_[step] == kNone) return 0;
  const Range edges = tape_.edges(step);
  double total = 0;
  for (Index l = 0; l < edges.size(); ++l) {
    const double curvature = curvatures_[first_curvatures_[step] + triangle_place(k, l)];
    if (curvature == 0) continue;
    total += guarded_product(changes[tape_.operand(edges.begin + l)], curvature);
  }
  return total;
}

void TapeDerivatives::reverse(const std::vector<double>& changes, std::vector<double>& weights,
                              std::vector<double>& weight_changes) const {
  for (Index step = tape_.size() - 1; step >= 0; --step) {
    const Range edges = tape_.edges(step);
    for (Index edge = edges.begin; edge < edges.end; ++edge) {
      if (!carries(step, edge)) continue;
      const Index operand = tape_.operand(edge);
      weights[operand] += guarded_product(weights[step], slopes_[edge]);
      weight_changes[operand] +=
          guarded_product(weight_changes[step], slopes_[edge]) +
          guarded_product(weights[step], slope_change(step, edge - edges.begin, changes));
    }
  }
}

}  // namespace keel::expression
