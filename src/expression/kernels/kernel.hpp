// The compiled form of a shape: programs for its value and its first and second derivatives.
//
// A program works on a *block* of terms. The block's *columns* hold one number for each term, and
// last between programs: the slots, a weight, results, and costly values that a program of
// higher order uses again. *Registers* are like columns, but last only while a program runs.
#pragma once

#include <array>
#include <vector>

#include "expression/terms/term_model.hpp"

namespace keel::expression {

// An operand k >= 0 is column k, and k < 0 is register -k - 1.
struct Instruction {
  Op op;
  Index result = 0;
  std::array<Index, 3> operands{};
  double value = 0;  // of kConstant; for kVariable, the number of the input to load
};

// A value or a derivative is `factor` times a column, an input, or 1. So the derivatives of x y
// need no instruction.
struct Output {
  enum class Place : std::uint8_t { kColumn, kInput, kOne };

  Place place = Place::kColumn;
  Index index = 0;  // of the column or the input
  double factor = 1;
  Index by = kNone;  // the inputs of the derivative
  Index and_by = kNone;
};

struct Kernel {
  // By order of the derivative. Each program needs those before it to have run at the same point.
  std::array<std::vector<Instruction>, 3> programs;

  Output value;
  std::vector<Output> gradient;  // its structural nonzeros
  std::vector<Output> hessian;   // likewise, of one triangle

  // If set, the Hessian depends on constants alone, and its program runs by itself, once. If
  // not, that program multiplies the Hessian by the column `weight`.
  bool has_constant_hessian = false;
  Index weight = kNone;

  Index columns = 0;  // the slots come first
  Index registers = 0;

  // For a call, the first column of what the user's function writes: its value, gradient and
  // Hessian, in the order of the outputs.
  Index call_results = kNone;
};

Kernel compile(const Shape& shape);

}  // namespace keel::expression
