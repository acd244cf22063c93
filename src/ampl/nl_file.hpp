// A model in AMPL's .nl format, read and checked. See D. M. Gay, "Writing .nl Files" (2005).
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ampl/imported_functions.hpp"
#include "ampl/index.hpp"
#include "ampl/reader/source.hpp"
#include "keel/keel.h"

namespace keel::ampl {

// Multipliers are in AMPL's sign, and empty when there are none.
struct Point {
  std::vector<double> x;
  std::vector<double> duals;
  std::vector<double> lower_duals;
  std::vector<double> upper_duals;
};

// What the solver copies, and the program need not keep.
struct ModelData {
  std::vector<double> x_lower, x_upper, c_lower, c_upper;  // a missing bound is infinite
  Point start;  // x and duals; the duals of bounds come as suffixes
};

// Named values that a modelling system attaches to parts of the model.
struct Suffix {
  enum class Owner { kVariables, kConstraints, kObjectives, kProblem };

  std::string name;
  Owner owner = Owner::kVariables;
  Index size = 0;  // the number of variables, of constraints or of objectives, or 1
  std::vector<std::pair<Index, double>> entries;
};

struct NlFile {
  std::string stub;  // the path without .nl and .gz
  std::int64_t n = 0;
  std::int64_t m = 0;
  double sense = 1;                   // -1 to maximize the first objective
  std::vector<std::int64_t> options;  // the header's, which the .sol file repeats
  double bound_tolerance = 0;         // likewise

  // Ascending. They are no cause for `refusal`: the functions treat them as continuous.
  std::vector<std::int64_t> integer_variables;

  std::string refusal;  // why Keel cannot take the model; then the members below may be empty
  std::vector<std::int64_t> paired_variables;  // each complements the constraint at its position
  std::vector<std::int64_t> paired_constraints;
  ModelData data;
  std::vector<Suffix> suffixes;

  // The solver has the constraints and sense * f as its expressions, and nothing else so far. Load
  // the imported functions before it evaluates them.
  std::unique_ptr<keel_solver, void (*)(keel_solver*)> solver{nullptr, keel_destroy};
  std::unique_ptr<ImportedFunctions> imported;
  std::vector<keel_expr> constraints;

  // A value for each owner, 0 where the file gives none. Empty if the file has no such suffix.
  std::vector<double> suffix(Suffix::Owner owner, std::string_view name) const;
};

// `path` may lack its .nl or .nl.gz. For a missing or bad file, throws std::runtime_error with one
// line that names the file, the place in it and the cause.
NlFile read_nl_file(const std::string& path);

// The same, with no stub, and no file name in a message.
NlFile read_nl(Source source);

}  // namespace keel::ampl
