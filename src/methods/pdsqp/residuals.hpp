// How far an iterate is from the optimality conditions, in the method's own units.
#pragma once

#include "core/iterate.hpp"

namespace keel::pdsqp {

// The largest distance of c outside its bounds.
inline double violation(View c, const Bounds& bounds) {
  double largest = 0;
  for (Index i = 0; i < length(c); ++i) {
    largest = std::max(largest, std::max(bounds.row_lower[i] - c[i], c[i] - bounds.row_upper[i]));
  }
  return largest;
}

// The projected gradient of the Lagrangian and the complementarity of the rows, over max(1, |g|).
inline double stationarity(const Iterate& w, const Bounds& bounds) {
  double largest = 0;
  for (Index j = 0; j < length(w.x); ++j) {
    const double step =
        project(-w.lagrangian_gradient[j], bounds.lower[j] - w.x[j], bounds.upper[j] - w.x[j]);
    largest = std::max(largest, std::abs(step));
  }
  for (Index i = 0; i < length(w.c); ++i) {
    const double s = project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
    const double step = project(w.y[i], bounds.row_lower[i] - s, bounds.row_upper[i] - s);
    largest = std::max(largest, std::abs(step));
  }
  return largest / std::max(1.0, norm_inf(w.g));
}

}  // namespace keel::pdsqp
