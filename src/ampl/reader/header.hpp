// The first ten lines of an .nl file. See Gay (2005).
#pragma once

#include <cstdint>
#include <vector>

#include "ampl/index.hpp"
#include "ampl/reader/scanner.hpp"

namespace keel::ampl {

struct Header {
  std::vector<std::int64_t> options;
  double bound_tolerance = 0;
  Index variables = 0;
  Index constraints = 0;
  Index objectives = 0;
  Index logical_constraints = 0;
  Index nonlinear_constraints = 0;
  Index imported_functions = 0;
  Index jacobian_entries = 0;
  Index gradient_entries = 0;
  Index defined_variables = 0;
  std::vector<std::int64_t> integer_variables;  // ascending
};

// Refuses counts that the file has no room for, and leaves the scanner in the file's form.
Header read_header(Scanner& scanner);

}  // namespace keel::ampl
