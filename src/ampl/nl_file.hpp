// A model in AMPL's .nl format, read and checked. See D. M. Gay, "Writing .nl Files" (2005).
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

struct ASL;

namespace keel::ampl {

struct FreeAsl {
  void operator()(ASL* asl) const;
};
using AslPointer = std::unique_ptr<ASL, FreeAsl>;

// By compressed columns, in the order in which the library writes the values.
struct Pattern {
  std::vector<std::int64_t> starts;
  std::vector<std::int64_t> rows;
};

// Multipliers are in AMPL's sign, and empty when there are none.
struct Point {
  std::vector<double> x;
  std::vector<double> duals;
  std::vector<double> lower_duals;
  std::vector<double> upper_duals;
};

// What the solver copies, and the program need not keep.
struct ModelData {
  std::vector<double> x_lower, x_upper, c_lower, c_upper;
  Point start;
  Pattern jacobian;
  Pattern hessian;
};

struct NlFile {
  std::string stub;  // the path without .nl
  AslPointer asl;
  std::int64_t n = 0;
  std::int64_t m = 0;
  std::int64_t nonlinear_constraints = 0;  // they come first
  double sense = 1;                        // -1 to maximize
  std::vector<std::int64_t> options;       // the header's, which the .sol file repeats
  double bound_tolerance = 0;              // likewise
  std::string refusal;                     // why Keel cannot take the model; then data is empty
  ModelData data;
};

// `path` may lack its .nl. A missing or bad file ends the process: see ReadGuard.
NlFile read_nl_file(const std::string& path);

// The same model, for functions and first derivatives only.
AslPointer read_first_order(const std::string& stub);

// The first `count` lines of a .row or .col file; none if it is missing or shorter.
std::vector<std::string> read_names(const std::string& path, std::int64_t count);

}  // namespace keel::ampl
