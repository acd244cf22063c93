#include "expression/kernels/interpreter.hpp"

#include <bit>
#include <cmath>

namespace keel::expression {
namespace {

template <class Function>
[[gnu::always_inline]] inline void for_each_lane(Index width, double* __restrict result,
                                                 Function function) {
  const std::size_t lanes = static_cast<std::size_t>(width) / kLaneMultiple * kLaneMultiple;
  for (std::size_t k = 0; k < lanes; ++k) result[k] = function(k);
}

// A choice by a mask. Compilers do not vectorize a branch around an operation that could trap.
[[gnu::always_inline]] inline double pick(bool condition, double if_true, double if_false) {
  const std::uint64_t mask = condition ? ~std::uint64_t{0} : 0;
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(if_true) & mask) |
                               (std::bit_cast<std::uint64_t>(if_false) & ~mask));
}

[[gnu::always_inline]] inline double pick_less(double a, double b) {
  return pick(std::isunordered(a, b), kUndefined, pick(a < b, 1, 0));
}

// For the operations that have no vector instruction. The padding is left as it was.
void run_lane_by_lane(Op op, Index count, double* result, const double* a, const double* b,
                      const double* c) {
  if (const UnaryFunction function = library_function(op)) {
    for (Index k = 0; k < count; ++k) result[k] = finite_or_nan(function(a[k]));
  } else {
    for (Index k = 0; k < count; ++k) result[k] = evaluate(op, a[k], b[k], c[k]);
  }
}

[[gnu::always_inline]] inline void interpret(std::span<const Instruction> program,
                                             const Block& block, const double* variables,
                                             double* registers) {
  const Index width = block.width;
  const auto address = [&](Index operand) {
    return operand >= 0 ? block.columns + operand * width : registers + ~operand * kBlockSize;
  };
  for (const Instruction& instruction : program) {
    double* const result = address(instruction.result);
    const double* const a = address(instruction.operands[0]);
    const double* const b = address(instruction.operands[1]);
    const double* const c = address(instruction.operands[2]);
    const double value = instruction.value;
    switch (instruction.op) {
      case Op::kConstant:
        for_each_lane(width, result, [=](std::size_t) { return value; });
        break;
      case Op::kVariable: {
        const Index* const input = block.inputs + static_cast<Index>(value) * width;
        for_each_lane(width, result, [=](std::size_t k) { return variables[input[k]]; });
        break;
      }
      case Op::kNegate:
        for_each_lane(width, result, [=](std::size_t k) { return -a[k]; });
        break;
      case Op::kAbs:
        for_each_lane(width, result, [=](std::size_t k) { return std::abs(a[k]); });
        break;
      case Op::kSqrt:
        for_each_lane(width, result, [=](std::size_t k) { return finite_or_nan(std::sqrt(a[k])); });
        break;
      case Op::kAdd:
        for_each_lane(width, result, [=](std::size_t k) { return a[k] + b[k]; });
        break;
      case Op::kSubtract:
        for_each_lane(width, result, [=](std::size_t k) { return a[k] - b[k]; });
        break;
      case Op::kMultiply:
        for_each_lane(width, result, [=](std::size_t k) { return a[k] * b[k]; });
        break;
      case Op::kGuardedProduct:
        for_each_lane(width, result,
                      [=](std::size_t k) { return pick(a[k] == 0, 0, a[k] * b[k]); });
        break;
      case Op::kDivide:
        for_each_lane(width, result, [=](std::size_t k) { return finite_or_nan(a[k] / b[k]); });
        break;
      case Op::kLess:
        for_each_lane(width, result, [=](std::size_t k) { return pick_less(a[k], b[k]); });
        break;
      case Op::kGreater:
        for_each_lane(width, result, [=](std::size_t k) { return pick_less(b[k], a[k]); });
        break;
      case Op::kIf:
        for_each_lane(width, result, [=](std::size_t k) {
          return pick(a[k] == 0, c[k], pick(std::isnan(a[k]), kUndefined, b[k]));
        });
        break;
      default:
        run_lane_by_lane(instruction.op, block.count, result, a, b, c);
    }
  }
}

#if defined(__x86_64__)
// Fused multiply-adds stay off, so this rounds as the plain version does.
[[gnu::target("avx2")]] void interpret_with_avx2(std::span<const Instruction> program,
                                                 const Block& block, const double* variables,
                                                 double* registers) {
  interpret(program, block, variables, registers);
}
#endif

}  // namespace

void run_program(std::span<const Instruction> program, const Block& block, const double* variables,
                 double* registers) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) {
    return interpret_with_avx2(program, block, variables, registers);
  }
#endif
  interpret(program, block, variables, registers);
}

}  // namespace keel::expression
