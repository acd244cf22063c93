// The suffix scaling_factor, by which a model gives its own scaling.
#pragma once

#include <algorithm>
#include <vector>

#include "ampl/nl_file.hpp"

namespace keel::ampl {

// Of the variables, the constraints or the objectives: 1 where the suffix has no value, and empty
// if it has none at all.
inline std::vector<double> scale_factors(const NlFile& model, Suffix::Owner owner) {
  std::vector<double> factors = model.suffix(owner, "scaling_factor");
  std::ranges::replace(factors, 0.0, 1.0);
  return factors;
}

}  // namespace keel::ampl
