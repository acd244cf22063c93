// The answer, in the text form of AMPL's .sol format.
#pragma once

#include <string>

#include "ampl/nl_file.hpp"

namespace keel::ampl {

// Values of AMPL's solve_result_num.
enum class SolveResult {
  kSolved = 0,
  kAcceptable = 100,
  kInfeasible = 200,
  kUnbounded = 300,
  kLimit = 400,
  kFailure = 500,
};

struct Answer {
  SolveResult result = SolveResult::kFailure;
  std::string message;  // with no empty line
  Point point;          // empty if nothing was solved
};

// Writes the model's stub + ".sol", or throws std::runtime_error.
void write_sol_file(const NlFile& model, const Answer& answer);

}  // namespace keel::ampl
