// The l1 penalty function phi(x) = f(x) + sigma v(c(x)), where v sums the distances of the
// constraints from their ranges, and its models at an iterate, (1.1):
//
//     M(s) = f + g's + s'As / 2 + sigma v(c + J s),      A = H (faithful) or B (convex).
#pragma once

#include <utility>

#include "core/iterate.hpp"
#include "linalg/sparse.hpp"

namespace keel::s2qp {

class PenaltyModel {
 public:
  PenaltyModel(const Bounds& bounds, const Pattern& hessian, const Pattern& jacobian);

  double sigma() const { return sigma_; }
  void set_sigma(double sigma) { sigma_ = sigma; }

  double violation(View c) const;
  double merit(const Iterate& w) const { return w.f + sigma_ * violation(w.c); }

  // The uncertainty that rounding leaves in v(c) and in phi at w.
  double violation_noise(const Iterate& w) const;
  double merit_noise(const Iterate& w) const;

  // c + J s, and the gradient g + A s of the smooth part. Each is valid until the next call of a
  // member that is not const.
  View linearized(const Iterate& w, View step);
  View gradient(const Iterate& w, const Symmetric& matrix, View step);

  // M(0) - M(step), (1.2).
  double decrease(const Iterate& w, const Symmetric& matrix, View step);

  // The global minimizer of M(t direction) over 0 <= t <= 1, (1.6).
  double cauchy_length(const Iterate& w, const Symmetric& matrix, View direction);

 private:
  double collect_kinks(View c);

  const Bounds& bounds_;
  const Pattern& hessian_;
  const Pattern& jacobian_;
  double sigma_ = 1;
  Vector rows_;
  Vector rates_;  // J direction
  Vector product_;
  std::vector<std::pair<double, double>> kinks_;  // t, and the rise of the slope there
};

}  // namespace keel::s2qp
