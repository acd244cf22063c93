#include "core/optimality.hpp"

#include <array>

namespace keel {
namespace {

// Large multipliers leave rounding errors in g + J'y of the size of its terms. This share of them
// enters the size, which also lets a solve end where no multiplier exists. But where constraints
// are dependent, huge multipliers would then pass any feasible point, so their part is capped.
constexpr double kTermShare = 1e-3;
constexpr double kMostAllowance = 1e3;

// A row this far from its bounds, relative to its value, is clearly inactive.
constexpr double kInactive = 1e-3;

// The maxima that make up the measures, in one system of units.
enum Part {
  kViolation,
  kResidual,     // an unearned multiplier
  kOwnResidual,  // the same, over the size of its own terms
  kSlackness,    // |y| times the distance of a clearly inactive row from its bounds
  kGradient,
  kTerms,
  kReach,
  kParts
};

// Gathers the parts. Arguments are scaled; `unit` is the scaled size of one unit of v.
class Gathering {
 public:
  explicit Gathering(double objective_unit) : objective_unit_(objective_unit) {}

  void raise(Part part, double value) { parts_[part] = std::max(parts_[part], value); }

  // `own` is the size of the terms that make up the multiplier.
  [[gnu::always_inline]] void add_multiplier(double multiplier, double own, double v, double lower,
                                             double upper, double unit) {
    const double gap = std::max(0.0, multiplier > 0 ? upper - v : v - lower);
    const double size = std::max(unit, std::abs(v));
    const double unearned = std::abs(multiplier) * unit * (gap < size ? gap / size : 1);
    raise(kResidual, unearned);
    const double own_size = std::max(objective_unit_, own * unit);
    if (unearned > parts_[kOwnResidual] * own_size) parts_[kOwnResidual] = unearned / own_size;
  }

  [[gnu::always_inline]] void add_row(double y, double c, double lower, double upper, double unit) {
    raise(kViolation, relative_violation(c, lower, upper, unit));
    if (lower == upper || y == 0) return;
    add_multiplier(y, std::abs(y), c, lower, upper, unit);

    // On a row that has grown steep, a tiny y can cancel the whole gradient.
    const double size = std::max(unit, std::abs(c));
    const double distance = std::min({c - lower, upper - c, size});
    if (distance > kInactive * size) raise(kSlackness, std::abs(y) * distance);
  }

  [[gnu::always_inline]] void add_variable(const Iterate& w, const Bounds& bounds, Index j,
                                           double terms, double unit) {
    const double g = std::abs(w.g[j]);
    add_multiplier(-w.lagrangian_gradient[j], std::max(g, terms), w.x[j], bounds.lower[j],
                   bounds.upper[j], unit);
    raise(kGradient, g * unit);
    raise(kTerms, terms * unit);
    raise(kReach, std::abs(w.x[j]) / unit);
  }

  double stationarity() const {
    const double gradient = std::max(objective_unit_, parts_[kGradient]);
    const double size = project(kTermShare * parts_[kTerms], gradient, kMostAllowance * gradient);
    const double common = parts_[kResidual] / size;
    return std::max({common,
                     std::min(parts_[kOwnResidual] / kOwnAllowance, kMostStrictness * common),
                     parts_[kSlackness] / (kOwnAllowance * size * std::max(1.0, parts_[kReach]))});
  }

  double operator[](Part part) const { return parts_[part]; }
  void store(Span out) const { std::ranges::copy(parts_, out.begin()); }
  void load(View in) { std::ranges::copy(in, parts_.begin()); }

 private:
  std::array<double, kParts> parts_{};
  double objective_unit_;
};

}  // namespace

double relative_violation(double c, double lower, double upper, double unit) {
  if (c < lower) return (lower - c) / std::max(unit, std::abs(lower));
  return c > upper ? (c - upper) / std::max(unit, std::abs(upper)) : 0;
}

Measures measure_optimality(const Iterate& w, const Bounds& bounds, const Pattern& jacobian,
                            const Scaling& scaling, const Sizes& sizes, const Reducer& reducer,
                            Span room) {
  double own_violation = 0;
  double reach = 0;
  fill(room, 0);

  // Without a stored Jacobian the terms of a row are unknown, and its unit stands in for them.
  const bool stored = jacobian.nonzeros() > 0;
  Gathering user(scaling.objective);
  Gathering scaled(1);

  for (Index i = 0; i < length(w.c); ++i) {
    user.add_row(w.y[i], w.c[i], bounds.row_lower[i], bounds.row_upper[i], scaling.rows[i]);
    scaled.add_row(w.y[i], w.c[i], bounds.row_lower[i], bounds.row_upper[i], 1);
  }
  for (Index j = 0; j < length(w.x); ++j) {
    const double size = sizes.variables[j] * scaling.variables[j];
    const double length =
        std::max(std::abs(w.x[j]), least_length(sizes.variables[j]) * scaling.variables[j]);
    reach = std::max(reach, length / size);
    double terms = 0;
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      terms += std::abs(w.jacobian[p] * w.y[jacobian.indices[p]]);
      room[jacobian.indices[p]] += std::abs(w.jacobian[p]) * length;
    }
    user.add_variable(w, bounds, j, terms, scaling.variables[j]);
    scaled.add_variable(w, bounds, j, terms, 1);
  }
  for (Index i = 0; i < length(w.c); ++i) {
    const double bound = project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
    const double terms = std::abs(bound) + room[i] + sizes.fixed_terms[i] * scaling.rows[i];
    const double distance = std::abs(w.c[i] - bound);
    if (distance > 0)
      own_violation =
          std::max(own_violation,
                   distance / std::max(terms, stored ? distance : std::min(1.0, scaling.rows[i])));
  }
  if (!all_finite(w.lagrangian_gradient) || !all_finite(w.y)) {
    user.raise(kResidual, kInfinity);
    scaled.raise(kResidual, kInfinity);
  }

  std::array<double, 2 * std::size_t{kParts} + 2> maxima{};
  user.store(Span(maxima).first(kParts));
  scaled.store(Span(maxima).last(kParts));
  maxima[kParts] = own_violation;
  maxima[kParts + 1] = reach;
  reducer.max(maxima);
  user.load(View(maxima).first(kParts));
  scaled.load(View(maxima).last(kParts));

  return {.objective = w.f / scaling.objective,
          .violation = user[kViolation],
          .stationarity = user.stationarity(),
          .scaled_error = std::max(scaled[kViolation], scaled.stationarity()),
          .scaled_violation = scaled[kViolation],
          .relative_violation = maxima[kParts],
          .reach = maxima[kParts + 1]};
}

}  // namespace keel
