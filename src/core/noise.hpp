// The errors of a model whose values are noisy, as a simulation's are. Each is a standard
// deviation.
#pragma once

#include "linalg/sparse.hpp"

namespace keel {

// A difference of this many standard deviations may still be noise.
inline constexpr double kDeviations = 4;

struct Noise {
  bool found = false;  // if not, the rest means nothing
  double share = 0;    // the largest noise of a function, over the size of its terms
  double objective = 0;
  Vector rows;
  Vector gradient;
  Vector jacobian;  // by entry; empty if the Jacobian is not stored

  // Sets `found`. The first time in a solve, all errors are zero.
  void begin(Index n, Index m, Index entries) {
    if (found) return;
    share = objective = 0;
    rows.assign(m, 0);
    gradient.assign(n, 0);
    jacobian.assign(entries, 0);
    found = true;
  }

  // That of f + y'c.
  double lagrangian(View y) const {
    double sum = objective * objective;
    for (Index i = 0; i < length(y); ++i) sum += std::pow(y[i] * rows[i], 2);
    return std::sqrt(sum);
  }

  // That of entry j of g + J'y.
  double lagrangian_gradient(const Pattern& pattern, View y, Index j) const {
    double sum = gradient[j] * gradient[j];
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
      sum += std::pow(y[pattern.indices[p]] * jacobian[p], 2);
    return std::sqrt(sum);
  }
};

}  // namespace keel
