// Seeded random numbers for property tests.
#pragma once

#include <numeric>
#include <random>

#include "linalg/vector.hpp"

namespace keel::test {

// The same numbers from every standard library.
class Random {
 public:
  explicit Random(int seed) : engine_(seed) {}

  double uniform() { return std::ldexp(static_cast<double>(engine_()), -31) - 1; }  // in [-1, 1)

  Vector vector(Index size) {
    Vector v(size);
    for (double& entry : v) entry = uniform();
    return v;
  }

  // Of either sign, and from 1e-3 to 1e3 in size.
  Vector factors(Index size) {
    Vector v = vector(size);
    for (double& entry : v) entry = std::copysign(std::pow(1e3, uniform()), entry);
    return v;
  }

  std::vector<Index> order(Index size) {
    std::vector<Index> indices(size);
    std::iota(indices.begin(), indices.end(), 0);
    for (Index k = size; k > 1; --k) std::swap(indices[k - 1], indices[engine_() % k]);
    return indices;
  }

 private:
  std::mt19937 engine_;
};

}  // namespace keel::test
