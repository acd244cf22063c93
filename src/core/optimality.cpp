#include "core/optimality.hpp"

#include <array>

namespace keel {
namespace {

// Large multipliers leave rounding errors in g + J'y of the size of its terms. This share of them
// enters the scale, which also lets a solve end where no multiplier exists.
constexpr double kTermShare = 1e-3;

// But where constraints are dependent, huge multipliers would pass any feasible point.
constexpr double kMostAllowance = 1e3;

// The maxima that make up the measures, in one system of units.
enum Part { kViolation, kResidual, kGradient, kTerms, kReach, kParts };

// How far v is from the bound that a multiplier of this sign belongs to.
double gap(double multiplier, double v, double lower, double upper) {
  return std::max(0.0, multiplier > 0 ? upper - v : v - lower);
}

// `unit` is the scaled size of one unit of v, in the system of units being measured.
double unearned(double multiplier, double distance, double v, double unit) {
  const double size = std::max(unit, std::abs(v));
  return std::abs(multiplier) * unit * (distance < size ? distance / size : 1);
}

// `unit` is the scaled size of one unit of the objective.
double stationarity(View parts, double unit) {
  const double size = std::max(unit, parts[kGradient]);
  return parts[kResidual] / project(kTermShare * parts[kTerms], size, kMostAllowance * size);
}

void raise(double& maximum, double value) { maximum = std::max(maximum, value); }

}  // namespace

double relative_violation(double c, double lower, double upper, double unit) {
  if (c < lower) return (lower - c) / std::max(unit, std::abs(lower));
  return c > upper ? (c - upper) / std::max(unit, std::abs(upper)) : 0;
}

Measures measure_optimality(const Iterate& w, const Bounds& bounds, const Pattern& jacobian,
                            const Scaling& scaling, const Reducer& reducer) {
  std::array<double, 2 * std::size_t{kParts}> maxima{};
  const Span user = Span(maxima).first(kParts);
  const Span scaled = Span(maxima).last(kParts);

  for (Index i = 0; i < length(w.c); ++i) {
    const double c = w.c[i];
    const double lower = bounds.row_lower[i];
    const double upper = bounds.row_upper[i];
    raise(user[kViolation], relative_violation(c, lower, upper, scaling.rows[i]));
    raise(scaled[kViolation], relative_violation(c, lower, upper, 1));
    if (lower == upper) continue;
    const double distance = gap(w.y[i], c, lower, upper);
    raise(user[kResidual], unearned(w.y[i], distance, c, scaling.rows[i]));
    raise(scaled[kResidual], unearned(w.y[i], distance, c, 1));
  }
  for (Index j = 0; j < length(w.x); ++j) {
    const double z = -w.lagrangian_gradient[j];
    const double unit = scaling.variables[j];
    const double distance = gap(z, w.x[j], bounds.lower[j], bounds.upper[j]);
    raise(user[kResidual], unearned(z, distance, w.x[j], unit));
    raise(scaled[kResidual], unearned(z, distance, w.x[j], 1));

    double terms = 0;
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      terms += std::abs(w.jacobian[p] * w.y[jacobian.indices[p]]);
    }
    raise(user[kGradient], std::abs(w.g[j]) * unit);
    raise(scaled[kGradient], std::abs(w.g[j]));
    raise(user[kTerms], terms * unit);
    raise(scaled[kTerms], terms);
    raise(scaled[kReach], std::abs(w.x[j]));
  }
  if (!all_finite(w.lagrangian_gradient) || !all_finite(w.y)) {
    user[kResidual] = scaled[kResidual] = kInfinity;
  }
  reducer.max(maxima);

  Measures measures;
  measures.objective = w.f / scaling.objective;
  measures.violation = user[kViolation];
  measures.stationarity = stationarity(user, scaling.objective);
  measures.reach = scaled[kReach];
  measures.scaled_violation = scaled[kViolation];
  measures.scaled_error = std::max(scaled[kViolation], stationarity(scaled, 1));
  return measures;
}

}  // namespace keel
