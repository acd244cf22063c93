// The filter line search along an inexact Newton step. It follows the one of the direct variant,
// with every decision made from global sums.
#pragma once

#include "core/monitor.hpp"
#include "methods/regsqp/filter.hpp"
#include "methods/regsqp/krylov/step.hpp"

namespace keel {

// Every call but the constructor is collective.
class KrylovSearch {
 public:
  // A step below this length is short. At an infeasible point, the search gives up at its square.
  static constexpr double kShortStep = 1e-2;

  KrylovSearch(Model& model, const Reducer& reducer, const Monitor& monitor, BarrierPoint& point,
               KrylovStep& step);

  // The number of rows is left out of the limit, since a rank knows only its own.
  void begin() { filter_.begin(point_.totals().violation, 0); }

  // Moves w along d, or along d as corrected. Returns the step length, or zero if none will do.
  double search(Iterate& w, Direction& d, double mu);

 private:
  bool take_clipped(Iterate& w, Direction& d);
  double set_line(const Iterate& w, const Direction& d);
  bool take_if_better(Iterate& w, const Direction& d, double alpha);
  bool take_for_its_residual(Iterate& w, const Direction& d, double alpha, double size);
  double take_corrected(Iterate& w, Direction& d, double alpha);
  void take(Iterate& w, const Direction& d);

  Model& model_;
  const Reducer& reducer_;
  const Monitor& monitor_;
  BarrierPoint& point_;
  KrylovStep& step_;
  Filter filter_;
  Filter::Line line_{};
  BarrierPoint::Trial trial_;
  double mu_ = 0;
  Vector room_;  // n + m entries
};

}  // namespace keel
