#include <optional>

#include "subproblem/feasibility/feasibility.hpp"
#include "subproblem/trust_region/truncated_cg.hpp"
#include "subproblem/trust_region/trust_region.hpp"

namespace keel {
namespace {

constexpr CgLimits kCgLimits = {.relative = 1e-2, .iterations = 500};

// J'J over the rows that count and the variables that may move.
class GaussNewton final : public CgOperator {
 public:
  GaussNewton(Model& model, const Iterate& w, const Violation& violation)
      : model_(model), w_(w), violation_(violation), rows_(model.m()) {}

  void multiply(View v, Span out) override {
    const Bounds& bounds = model_.bounds();
    multiply_jacobian(model_, w_, v, rows_);
    for (Index i = 0; i < model_.m(); ++i) {
      if (violation_.values()[i] == 0 && bounds.row_lower[i] < bounds.row_upper[i]) rows_[i] = 0;
    }
    multiply_jacobian_transposed(model_, w_, rows_, out);
  }

  void precondition(Span residual, Span out) override {
    const Bounds& bounds = model_.bounds();
    for (Index j = 0; j < model_.n(); ++j) {
      const double blocking = violation_.gradient()[j] > 0 ? bounds.lower[j] : bounds.upper[j];
      if (w_.x[j] == blocking) residual[j] = 0;
    }
    copy(residual, out);
  }

 private:
  Model& model_;
  const Iterate& w_;
  const Violation& violation_;
  Vector rows_;
};

struct Room {
  Room(Model& model, const Reducer& reducer, const Iterate& w)
      : violation(model, reducer),
        trial_violation(model, reducer),
        gauss_newton(model, w, violation),
        cg(model.n(), reducer),
        trial(make_iterate(model)),
        step(model.n()) {}

  Violation violation;
  Violation trial_violation;
  GaussNewton gauss_newton;
  TruncatedCg cg;
  Iterate trial;
  Vector step;
};

}  // namespace

Feasibility minimize_violation_by_products(Model& model, Context& context, Monitor& monitor,
                                           Iterate& w) {
  std::optional<Room> room;
  context.reducer.together([&] { room.emplace(model, context.reducer, w); });
  auto& [violation, trial_violation, gauss_newton, cg, trial, step] = *room;

  TrustRegion region{extent(model, w.x, context.reducer)};
  for (bool stalled = false;;) {
    const double length = violation.measure(w.c);
    violation.differentiate(w);
    const double stationarity = violation.stationarity(w);
    if (stationarity <= Violation::kStationary) return Feasibility::kMinimal;
    if (stalled || !(region.radius >= kEpsilon)) {
      return stationarity <= Violation::kNearlyStationary ? Feasibility::kMinimal
                                                          : Feasibility::kStuck;
    }

    CgLimits limits = kCgLimits;
    limits.radius = region.radius;
    const CgResult result = cg.solve(gauss_newton, violation.gradient(), limits, step);
    combine(w.x, 1, step, trial.x);
    project(trial.x, model.bounds().lower, model.bounds().upper);
    const double share =
        evaluate_values(model, trial) ? trial_violation.measure(trial.c) / length : kInfinity;
    double ratio = decrease_ratio(1, share * share, 2 * result.decrease / (length * length));
    if (ratio >= TrustRegion::kAccept && !evaluate_derivatives(model, trial)) ratio = -kInfinity;
    if (!region.accepts(ratio, result.norm)) continue;

    std::swap(w, trial);
    fill(trial.y, 0);
    stalled = monitor.finished(w, {.step = region.radius, .note = "feasibility"});
    if (stalled && monitor.status() != Status::kStalled) return Feasibility::kFinished;
    if (monitor.feasible(monitor.current())) return Feasibility::kFeasible;
  }
}

}  // namespace keel
