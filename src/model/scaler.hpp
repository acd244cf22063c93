// Chooses the units that the methods work in, and keeps them up with the iterates.
//
// A variable's unit is its size. A function's unit comes from its largest term, which is a
// derivative times the unit of its variable. All of these are read from the model, so the scaled
// problem is the same in whatever units the user wrote it. The user's own factors take precedence.
#pragma once

#include "core/local_curvature.hpp"
#include "core/monitor.hpp"
#include "model/origins.hpp"
#include "model/problem.hpp"
#include "model/product_sizes.hpp"
#include "model/scaled_model.hpp"
#include "model/size_fit.hpp"

namespace keel {

class Scaler final : public UnitReview {
 public:
  // `fixed_terms` are those of the FixedModel below `model`.
  Scaler(const Problem& problem, Context& context, ScaledModel& model, View fixed_terms,
         LocalCurvature& curvature);

  // Back to the user's units.
  void reset();

  // Whether to stay in the user's units, except where a size is extreme.
  void keep_units(bool keep) { keep_units_ = keep; }

  // Estimates the sizes at the start w, which is evaluated in the user's units, and converts the
  // model and w. Collective.
  void choose(Iterate& w);

  // Begins a solve that keeps the sizes of the last one.
  void resume();

  // Says every few iterations whether some unit no longer suits w. If so, apply() converts the
  // model and w. Collective.
  bool due(const Iterate& w) override;
  void apply(Iterate& w);

  // Begins a run. A method that starts afresh after a change of units is interrupted less readily.
  void begin_run(bool restarts);

  // Converts the model and w now, if some unit no longer suits w. Collective.
  void update(Iterate& w) {
    if (outdated(w, 1)) apply(w);
  }

  // What the last apply() multiplied the factors by.
  const Scaling& change() const { return change_; }

  // See Environment::weights.
  View weights() const { return weights_; }

  // False with scaling=none.
  bool automatic() const;

  // Whether there are sizes from an earlier solve.
  bool chosen() const { return chosen_; }
  void forget() { chosen_ = false; }

 private:
  bool stored() const { return model_.offers().jacobian_matrix; }
  bool probed() const { return !stored() && automatic() && !keep_units_; }
  bool outdated(const Iterate& w, double patience);
  void estimate_lengths(const Iterate& w);
  void reach_linear_rows(const Iterate& w);
  void size_rows(const Iterate& w);
  double gradient_size(const Iterate& w) const;
  double curvature_size() const;
  double felt_length(const Iterate& w, Index j, double objective_size) const;
  double review_objective(const Iterate& w);
  double function_change(double size, double factor) const;
  void plan_variables();
  void plan_functions(const Iterate& w, double objective_size);

  const Problem& problem_;
  Context& context_;
  ScaledModel& model_;
  LocalCurvature& curvature_;
  SizeFit fit_;
  OriginFinder origins_;
  ProductSizes probes_;
  Units& units_;
  Scaling change_;
  Vector weights_;
  Vector unit_lengths_;  // the sizes that the present units were rounded from, in those units
  Vector lengths_;       // the sizes of the variables, in the present units; 0 for a fixed one
  Vector row_sizes_;     // and those of the rows
  double curvature_seen_at_ = kInfinity;  // the gradient's size then, in the user's units
  std::int64_t next_review_ = 0;          // an iteration
  double patience_ = 1;
  bool chosen_ = false;
  bool common_unit_ = false;  // see model/common_unit.hpp
  bool keep_units_ = false;
};

}  // namespace keel
