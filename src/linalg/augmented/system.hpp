// The augmented system of a Jacobian J, m by n,
//
//     [ I       J'     ] [ p ]   [ w ]
//     [ J  -delta^2 I  ] [ q ] = [ z ],     that is   (J J' + delta^2 I) q = J w - z,  p = w - J'q,
//
// over exchangeable back ends: Estrin, Friedlander, Orban and Saunders (2018), section 4.5.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

class AugmentedSystem {
 public:
  virtual ~AugmentedSystem() = default;

  // Moves to a new J, whose values must stay until the last solve; a back end that works from
  // products ignores them. With delta = 0 and dependent rows, a factorization is that of a tiny
  // delta. False if there is no usable factor.
  virtual bool prepare(View jacobian, double delta) = 0;

  // An empty w or z is zero, and neither may overlap p or q. False if p and q, though finite, fall
  // short of the accuracy that the back end aims at.
  virtual bool solve(View w, View z, Span p, Span q) = 0;

  // q minimizes |w - J'q|^2 + delta^2 |q|^2, and `residual` is w - J'q.
  virtual bool least_squares(View w, Span residual, Span q) { return solve(w, {}, residual, q); }

  // p = J'u minimizes |p|^2 + |J p - z|^2 / delta^2: with delta = 0, the shortest p with J p = z.
  bool least_norm(View z, Span p, Span u) {
    const bool solved = solve({}, z, p, u);
    scale(-1, u);
    return solved;
  }

  // p = J'q is the projection of w on the range of J', damped by delta.
  bool project(View w, Span p, Span q) {
    const bool solved = least_squares(w, p, q);
    combine(w, -1, p, p);
    return solved;
  }
};

}  // namespace keel
