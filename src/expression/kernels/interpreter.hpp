// Runs a program on a block of terms. Each instruction is one loop over the block, in the widest
// vector instructions that the processor has.
#pragma once

#include <span>

#include "expression/kernels/kernel.hpp"

namespace keel::expression {

// The most terms in a block: enough to hide the cost of decoding an instruction, and few enough for
// the registers to stay in the fastest cache.
constexpr Index kBlockSize = 64;

// A block's width is a multiple of this, so that no loop has a remainder.
constexpr Index kLaneMultiple = 4;

struct Block {
  Index count;          // of terms
  Index width;          // of a column; entries from `count` on are padding
  double* columns;      // column k starts at k * width
  const Index* inputs;  // the variables of input k start at k * width
};

// `registers` has room for kBlockSize numbers for each register.
void run_program(std::span<const Instruction> program, const Block& block, const double* variables,
                 double* registers);

}  // namespace keel::expression
