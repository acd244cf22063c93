#include "subproblem/merit/primal_dual_merit.hpp"

namespace keel {

double PrimalDualMerit::value(const Iterate& w, const Reducer& reducer) const {
  double rows = 0;
  for (Index i = 0; i < length(w.c); ++i) rows += row(i, w.c[i], w.y[i]).value;
  return w.f + reducer.sum(rows);
}

void PrimalDualMerit::gradient(View c, View y, Span weights, Span dual_gradient) const {
  for (Index i = 0; i < length(c); ++i) {
    const MeritRow term = row(i, c[i], y[i]);
    weights[i] = term.weight;
    dual_gradient[i] = term.dual_gradient;
  }
}

double PrimalDualMerit::slope(const Iterate& w, View dx, View jacobian_dx, View dy,
                              const Reducer& reducer) const {
  double sum = dot(w.g, dx);
  for (Index i = 0; i < length(w.c); ++i) {
    const MeritRow term = row(i, w.c[i], w.y[i]);
    sum += term.weight * jacobian_dx[i] + term.dual_gradient * dy[i];
  }
  return reducer.sum(sum);
}

void PrimalDualMerit::curvature(View c, View y, View jacobian_dx, View dy, Span weights_change,
                                Span dual_change) const {
  for (Index i = 0; i < length(c); ++i) {
    if (row(i, c[i], y[i]).active) {
      weights_change[i] = (1 + nu) * jacobian_dx[i] / mu - nu * dy[i];
      dual_change[i] = nu * (mu * dy[i] - jacobian_dx[i]);
    } else {
      weights_change[i] = 0;
      dual_change[i] = nu * mu * dy[i] / (1 + nu);
    }
  }
}

}  // namespace keel
