// The model of the merit function at an iterate: f and the curvature of c to second order, and c
// linearized inside the rows' terms, so that the model sees inequalities turn on and off,
//
//     m(p, y) = g'p + p'Hp / 2 + sum_i M_i(c_i + J_i p, y_i).
#pragma once

#include "subproblem/merit/multiplier_method.hpp"

namespace keel {

struct ModelPoint {
  ModelPoint(Index n, Index m) : p(n), y(m), hessian_p(n), c(m) {}

  // The value with shift I added to H.
  double shifted_value(double shift) const { return value + shift * p_squared / 2; }

  Vector p;
  Vector y;

  // Set by MeritModel::evaluate.
  Vector hessian_p;
  Vector c;  // c + J p
  double value = 0;
  double p_squared = 0;
};

// A view.
struct MeritModel {
  Model& model;
  Hessian& hessian;
  const Reducer& reducer;
  const Iterate& w;
  View c;
  PrimalDualMerit merit;
  double gamma;

  // The bounds of p_j.
  double lower(Index j) const { return merit.bounds.lower[j] - w.x[j]; }
  double upper(Index j) const { return merit.bounds.upper[j] - w.x[j]; }

  // Projects p and y on their bounds, and fills in the rest. Collective.
  void evaluate(ModelPoint& point) const;

  // Sets the point to (0, w.y), at the cost of no product. Collective.
  void set_origin(ModelPoint& point) const;

  // Sets trial.x and trial.y. A variable that the point takes to a bound lands exactly on it.
  void place(const ModelPoint& point, Iterate& trial) const;

 private:
  void add_up(ModelPoint& point) const;
};

}  // namespace keel
