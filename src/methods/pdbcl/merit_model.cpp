#include "methods/pdbcl/merit_model.hpp"

#include <array>

namespace keel {

void MeritModel::evaluate(ModelPoint& point) const {
  for (Index j = 0; j < model.n(); ++j) point.p[j] = project(point.p[j], lower(j), upper(j));
  for (double& y : point.y) y = project(y, -gamma, gamma);
  hessian.multiply(point.p, point.hessian_p);
  multiply_jacobian(model, w, point.p, point.c);
  axpy(1, c, point.c);
  add_up(point);
}

void MeritModel::set_origin(ModelPoint& point) const {
  fill(point.p, 0);
  fill(point.hessian_p, 0);
  copy(w.y, point.y);
  copy(c, point.c);
  add_up(point);
}

void MeritModel::place(const ModelPoint& point, Iterate& trial) const {
  const Bounds& bounds = merit.bounds;
  for (Index j = 0; j < model.n(); ++j) {
    trial.x[j] = project(w.x[j] + point.p[j], bounds.lower[j], bounds.upper[j]);
    if (point.p[j] <= lower(j)) trial.x[j] = bounds.lower[j];
    if (point.p[j] >= upper(j)) trial.x[j] = bounds.upper[j];
  }
  copy(point.y, trial.y);
}

void MeritModel::add_up(ModelPoint& point) const {
  std::array sums{dot(w.g, point.p) + dot(point.p, point.hessian_p) / 2, dot(point.p, point.p)};
  for (Index i = 0; i < model.m(); ++i) sums[0] += merit.row(i, point.c[i], point.y[i]).value;
  reducer.sum(sums);
  point.value = sums[0];
  point.p_squared = sums[1];
}

}  // namespace keel
