// The answer, in the text form of AMPL's .sol format.
#pragma once

#include <string>
#include <vector>

#include "ampl/nl_file.hpp"

namespace keel::ampl {

// Values of AMPL's solve_result_num.
enum class SolveResult : int {
  kSolved = 0,
  kAcceptableAsSolved = 1,
  kAcceptable = 100,
  kInfeasible = 200,
  kUnbounded = 300,
  kLimit = 400,
  kFailure = 500,
};

// How the duals of the bounds on one side are written. Each finite bound gets an entry, even of 0,
// since Pyomo raises an error for a missing one.
struct BoundSuffix {
  BoundSuffix() = default;
  BoundSuffix(std::vector<std::string> names, const std::vector<double>& bounds);

  std::vector<std::string> names;  // the same entries go under each
  std::vector<bool> finite;
  bool even_if_empty = false;  // whether it is written when no bound is finite
};

// Further values for the variables or the constraints.
struct ResultSuffix {
  std::string name;
  Suffix::Owner owner = Suffix::Owner::kVariables;
  std::vector<double> values;
  std::vector<std::int64_t> indices;  // of those values; empty if there is one for each owner
};

struct Answer {
  SolveResult result = SolveResult::kFailure;
  std::string message;  // an empty line is written as a blank
  Point point;          // empty if nothing was solved
  BoundSuffix lower, upper;
  std::vector<ResultSuffix> suffixes;
};

// Writes the model's stub + ".sol", or throws std::runtime_error and leaves no part of it.
void write_sol_file(const NlFile& model, const Answer& answer);

}  // namespace keel::ampl
