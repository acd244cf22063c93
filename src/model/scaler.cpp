#include "model/scaler.hpp"

#include <bit>
#include <numbers>

#include "core/common_options.hpp"
#include "model/common_unit.hpp"

namespace keel {
namespace {

// f's size is at least this share of its largest second-order term, since the gradient also
// vanishes at a solution. A row's size is at least this share of its violation.
constexpr double kCurvatureShare = 0.1;
constexpr double kViolationShare = 0.01;

// The units are changed when a variable or a function is off by more than these factors.
constexpr double kVariableDrift = 20;
constexpr double kFunctionDrift = 100;

// They are reviewed every so many iterations. For a method that must then start afresh, the factors
// above are kRestartPatience times larger.
constexpr int kReviewInterval = 5;
constexpr double kRestartPatience = 100;

// Where the user's units are to be kept, a variable or a function must be off by these factors.
constexpr double kVariableSlack = 1e6;
constexpr double kObjectiveSlack = 1e2;

// The functions are exactly linear in a variable that the Hessian leaves out, so its moves need
// little restraint. Its size is also the least certain: an integral that starts at zero is sized
// by one of its increments.
constexpr double kLinearWeight = 1e-8;

// The most that a function is scaled by. Second derivatives hold the square of a variable's factor.
constexpr double kExtreme = 1e290;
constexpr double kExtremeLength = 1e100;

// The nearest one on a logarithmic scale. Clearing the mantissa rounds down, and is much faster
// than log2 and exp2.
double power_of_two(double factor) {
  const double raised = std::numbers::sqrt2 * project(factor, 1 / kExtreme, kExtreme);
  const auto exponent_mask = std::bit_cast<std::uint64_t>(kInfinity);
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(raised) & exponent_mask);
}

bool beyond(double ratio, double limit) { return ratio > limit || ratio * limit < 1; }

// What `factor` must be multiplied by to bring something of this size to `target`, or back to 1 if
// that is within `slack` of it.
double change_for(double size, double target, double factor, double slack = 1) {
  if (!(size > 0 && size < kInfinity)) return 1;
  const double wanted = factor * (target / size);
  return (beyond(wanted, slack) ? power_of_two(wanted) : 1) / factor;
}

}  // namespace

Scaler::Scaler(const Problem& problem, Context& context, ScaledModel& model, View fixed_terms,
               LocalCurvature& curvature)
    : problem_(problem),
      context_(context),
      model_(model),
      curvature_(curvature),
      origins_(problem, model, curvature, fit_, context.reducer),
      probes_(model, curvature, context.reducer),
      units_(model.units()),
      change_(model.scaling()),
      weights_(problem.n, 1),
      unit_lengths_(problem.n, 1),
      lengths_(problem.n),
      row_sizes_(problem.m) {
  units_.fixed_terms = fixed_terms;
}

bool Scaler::automatic() const {
  return context_.options.choice<option::Scaling>(option::kScaling) == option::Scaling::kAuto;
}

void Scaler::reset() {
  Scaling& scaling = model_.scaling();
  scaling.objective = 1;
  fill(scaling.variables, 1);
  fill(scaling.rows, 1);
  fill(model_.origins(), 0);
  chosen_ = false;
}

void Scaler::resume() {
  curvature_seen_at_ = kInfinity;
  units_.declared_objective = problem_.objective_scale;
  units_.declared_variables = problem_.variable_scales;
  units_.declared_rows = problem_.row_scales;
  for (Index j = 0; j < problem_.n; ++j) {
    double& typical = units_.typical[j];
    typical = problem_.fixed(j) ? 0 : typical > 0 ? typical : 1 / units_.scaling.variables[j];
  }
}

void Scaler::begin_run(bool restarts) {
  patience_ = restarts ? kRestartPatience : 1;
  next_review_ = context_.statistics.iterations + kReviewInterval;
}

bool Scaler::due(const Iterate& w) {
  if (context_.statistics.iterations < next_review_) return false;
  next_review_ = context_.statistics.iterations + kReviewInterval;
  return outdated(w, patience_);
}

void Scaler::choose(Iterate& w) {
  resume();
  estimate_lengths(w);
  for (Index j = 0; j < problem_.n; ++j) {
    if (!problem_.variable_scales.empty() && !problem_.fixed(j))
      lengths_[j] = 1 / problem_.variable_scales[j];
    units_.typical[j] = problem_.fixed(j) ? 0 : lengths_[j];
  }
  const auto objective_size = [&] {
    return std::max(gradient_size(w), kCurvatureShare * curvature_size());
  };
  common_unit_ = stored() && !model_.offers().hessian_matrix && !keep_units_ &&
                 common_unit_is_better(curvature_.values(), lengths_);
  plan_variables();
  plan_functions(w, objective_size());
  apply(w);
  chosen_ = true;
}

// From the start, unless that is zero or far from its origin, and else from the fit; never more
// than the range of the bounds.
void Scaler::estimate_lengths(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  const auto given = [&](Index j) { return !problem_.fixed(j) && std::abs(w.x[j]) >= kNegligible; };
  const bool has_matrix = origins_.find(w, lengths_);
  for (Index j = 0; j < problem_.n; ++j) {
    if (lengths_[j] > 0) {
      model_.origins()[j] = w.x[j];
    } else {
      lengths_[j] = problem_.fixed(j) ? -1 : given(j) ? std::abs(w.x[j]) : 0;
    }
  }
  if (stored()) {
    fit_.complete(bounds, model_.jacobian_pattern(), w, has_matrix ? &curvature_ : nullptr, {},
                  lengths_);
  }
  if (probed()) probes_.complete(w, lengths_);
  for (Index j = 0; j < problem_.n; ++j) {
    lengths_[j] = project(lengths_[j] == 0 ? 1 : lengths_[j], 0, bounds.upper[j] - bounds.lower[j]);
  }
  if (stored()) reach_linear_rows(w);
  if (!has_matrix) curvature_.estimate_diagonal(w, lengths_);

  // A start such as 1e-8 may only be there to keep a variable off zero. If no function would feel a
  // move of that length, the size is raised, though not above the user's unit.
  size_rows(w);
  const double objective_size = std::max(gradient_size(w), curvature_size());
  for (Index j = 0; j < problem_.n; ++j) {
    if (!given(j) || model_.origins()[j] != 0) continue;
    const double felt = std::min(felt_length(w, j, objective_size),
                                 std::sqrt(objective_size / std::abs(curvature_.diagonal(j))));
    lengths_[j] = std::max(lengths_[j], std::min({felt, 1.0, bounds.upper[j] - bounds.lower[j]}));
  }
}

// A linear row that is violated by k times the sum of its terms makes some variable move k times
// its size. So all of its variables are taken to be that much larger.
void Scaler::reach_linear_rows(const Iterate& w) {
  const Pattern& pattern = model_.jacobian_pattern();
  const Bounds& bounds = model_.bounds();
  fill(row_sizes_, 0);
  for (Index j = 0; j < problem_.n; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
      row_sizes_[pattern.indices[p]] += std::abs(w.jacobian[p]) * lengths_[j];
  }
  const Span growth = change_.rows;
  fill(growth, 1);
  for (const Index i : model_.linear_rows()) {
    const double violation = w.c[i] - project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
    if (row_sizes_[i] > 0) growth[i] = std::max(1.0, std::abs(violation) / row_sizes_[i]);
  }
  for (Index j = 0; j < problem_.n; ++j) {
    double most = 1;
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
      most = std::max(most, w.jacobian[p] != 0 ? growth[pattern.indices[p]] : 1);
    lengths_[j] = std::min(most * lengths_[j], bounds.upper[j] - bounds.lower[j]);
  }
}

// The largest term of each row. The distance to its bound is a term too: a row such as x^2 <= 1 has
// no other at x = 0.
void Scaler::size_rows(const Iterate& w) {
  const Pattern& pattern = model_.jacobian_pattern();
  const Bounds& bounds = model_.bounds();
  fill(row_sizes_, 0);
  if (!stored() && !probed()) return;
  for (Index i = 0; i < problem_.m; ++i) {
    const double inside = std::min(w.c[i] - bounds.row_lower[i], bounds.row_upper[i] - w.c[i]);
    row_sizes_[i] = std::max({inside < kInfinity ? inside : 0, -kViolationShare * inside,
                              units_.fixed_terms[i] * model_.scaling().rows[i]});
  }
  for (Index j = 0; j < problem_.n; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      double& size = row_sizes_[pattern.indices[p]];
      size = std::max(size, std::abs(w.jacobian[p]) * lengths_[j]);
    }
  }
  if (probed()) probes_.raise_rows(w, lengths_, row_sizes_);
}

double Scaler::gradient_size(const Iterate& w) const {
  double size = 0;
  for (Index j = 0; j < problem_.n; ++j) size = std::max(size, std::abs(w.g[j]) * lengths_[j]);
  return context_.reducer.max(size);
}

double Scaler::curvature_size() const {
  if (keep_units_) return 0;
  const Pattern& pattern = model_.hessian_pattern();
  const View values = curvature_.values();
  double size = 0;
  for (Index j = 0; j < problem_.n; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      size = std::max(size, std::abs(values[p]) * lengths_[j] * lengths_[pattern.indices[p]]);
    }
  }
  return context_.reducer.max(size);
}

// The shortest move of variable j that changes some function by its whole size, to first order.
double Scaler::felt_length(const Iterate& w, Index j, double objective_size) const {
  const Pattern& pattern = model_.jacobian_pattern();
  double shortest = w.g[j] != 0 ? objective_size / std::abs(w.g[j]) : kInfinity;
  for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
    const double entry = std::abs(w.jacobian[p]);
    if (entry > 0) shortest = std::min(shortest, row_sizes_[pattern.indices[p]] / entry);
  }
  return std::min(shortest, probes_.felt_length(j));
}

// Sets the change of the variables' factors from lengths_.
void Scaler::plan_variables() {
  if (probed()) probes_.level(lengths_);
  const Scaling& scaling = model_.scaling();
  if (common_unit_) level_lengths(scaling.variables, kVariableSlack, lengths_);
  for (Index j = 0; j < problem_.n; ++j) {
    double& change = change_.variables[j];
    if (problem_.fixed(j)) {
      change = 1;
    } else if (!problem_.variable_scales.empty()) {
      change = power_of_two(problem_.variable_scales[j]) / scaling.variables[j];
    } else {
      const double factor = scaling.variables[j];
      const double length = project(lengths_[j], factor / kExtremeLength, factor * kExtremeLength);
      change = automatic() ? change_for(length, 1, factor, keep_units_ ? kVariableSlack : 1) : 1;
    }
    // A variable that is left in another unit than its size counts with that unit.
    if (!problem_.fixed(j) && beyond(lengths_[j] * change, 2)) lengths_[j] = 1 / change;
  }
}

// The change for f or a row that has this size with its present factor.
double Scaler::function_change(double size, double factor) const {
  if (!automatic()) return 1;
  if (!keep_units_) return change_for(size, function_size(stored()), factor);
  return change_for(size, project(size / factor, 1 / kObjectiveSlack, kObjectiveSlack), factor);
}

void Scaler::plan_functions(const Iterate& w, double objective_size) {
  const Scaling& scaling = model_.scaling();
  if (problem_.objective_scale > 0) {
    change_.objective = power_of_two(problem_.objective_scale) / scaling.objective;
  } else {
    change_.objective = function_change(objective_size, scaling.objective);
  }
  size_rows(w);
  for (Index i = 0; i < problem_.m; ++i) {
    if (!problem_.row_scales.empty()) {
      change_.rows[i] = power_of_two(problem_.row_scales[i]) / scaling.rows[i];
    } else {
      change_.rows[i] = function_change(row_sizes_[i], scaling.rows[i]);
    }
  }
}

// A variable's new length is max(|x - origin|, its typical size, min(its present length, felt)),
// where `felt` is the shortest move that changes some function by its own size. So a variable that
// merely passes near zero keeps its unit.
bool Scaler::outdated(const Iterate& w, double patience) {
  if (!automatic()) return false;
  for (Index j = 0; j < problem_.n; ++j)
    lengths_[j] = problem_.fixed(j) ? 0 : extent(model_.origins(), w.x, j);
  size_rows(w);
  const double terms = gradient_size(w);
  for (Index j = 0; j < problem_.n; ++j) {
    if (problem_.fixed(j)) continue;
    const double felt = std::min(unit_lengths_[j], felt_length(w, j, terms));
    lengths_[j] = std::max({lengths_[j], units_.scaled_typical(j), felt});
  }
  plan_variables();
  plan_functions(w, review_objective(w));
  const auto far_variable = [=](double change) {
    return beyond(change, patience * kVariableDrift);
  };
  const auto far_function = [=](double change) {
    return beyond(change, patience * kFunctionDrift);
  };
  return context_.reducer.any(far_function(change_.objective) ||
                              std::ranges::any_of(change_.variables, far_variable) ||
                              std::ranges::any_of(change_.rows, far_function));
}

// A gradient that has become small may only mean that a solution is near. The curvature tells, and
// is looked at again each time the gradient has fallen by kFunctionDrift.
double Scaler::review_objective(const Iterate& w) {
  const double size = gradient_size(w);
  const double present = function_size(stored());
  const double users = size / model_.scaling().objective;
  if (kFunctionDrift * size >= present || kFunctionDrift * users >= curvature_seen_at_) {
    return std::max(size, present);
  }
  curvature_seen_at_ = users;
  if (!curvature_.evaluate_matrix(w)) curvature_.estimate_diagonal(w, lengths_);
  return std::max(size, std::min(present, kCurvatureShare * curvature_size()));
}

void Scaler::apply(Iterate& w) {
  Scaling& scaling = model_.scaling();
  scaling.objective *= change_.objective;
  for (Index j = 0; j < problem_.n; ++j) {
    scaling.variables[j] *= change_.variables[j];
    model_.origins()[j] *= change_.variables[j];
    const double length = lengths_[j] * change_.variables[j];
    unit_lengths_[j] = length > 0 ? length : 1;
    const bool linear = model_.offers().hessian_matrix && problem_.linear_variable(j);
    weights_[j] = (linear ? kLinearWeight : 1) / (unit_lengths_[j] * unit_lengths_[j]);
  }
  for (Index i = 0; i < problem_.m; ++i) scaling.rows[i] *= change_.rows[i];
  model_.refresh();
  probes_.follow_units();
  change_units(change_, model_.jacobian_pattern(), w);
}

}  // namespace keel
