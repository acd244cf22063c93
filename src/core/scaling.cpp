#include "core/scaling.hpp"

namespace keel {

void to_user_units(const Scaling& scaling, const Iterate& w, Span x, Span y, Span c,
                   Span lagrangian_gradient) {
  for (Index j = 0; j < length(w.x); ++j) {
    x[j] = w.x[j] / scaling.variables[j];
    lagrangian_gradient[j] = w.lagrangian_gradient[j] * scaling.variables[j] / scaling.objective;
  }
  for (Index i = 0; i < length(w.c); ++i) {
    c[i] = w.c[i] / scaling.rows[i];
    y[i] = w.y[i] * scaling.rows[i] / scaling.objective;
  }
}

void change_units(const Scaling& change, const Pattern& jacobian, Iterate& w) {
  w.f *= change.objective;
  for (Index i = 0; i < length(w.c); ++i) {
    w.c[i] *= change.rows[i];
    w.y[i] *= change.objective / change.rows[i];
  }
  for (Index j = 0; j < length(w.x); ++j) {
    const double inverse = 1 / change.variables[j];
    w.x[j] *= change.variables[j];
    w.g[j] *= change.objective * inverse;
    w.lagrangian_gradient[j] *= change.objective * inverse;
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      w.jacobian[p] *= change.rows[jacobian.indices[p]] * inverse;
    }
  }
}

}  // namespace keel
