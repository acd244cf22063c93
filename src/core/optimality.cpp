#include "core/optimality.hpp"

#include <array>

namespace keel {
namespace {

// Large multipliers leave rounding errors in g + J'y of the size of its terms. This share of them
// enters the size, which also lets a solve end where no multiplier exists. But where constraints
// are dependent, huge multipliers would then pass any feasible point, so their part is capped.
constexpr double kTermShare = 1e-3;
constexpr double kMostAllowance = 1e3;

// One huge entry of the gradient, such as a penalty weight, must not excuse the other variables. So
// a multiplier is also held to its own terms, with the first allowance, though no more strictly
// than by the second factor.
constexpr double kOwnAllowance = 100;
constexpr double kMostStrictness = 1e6;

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
  // A value counts for at most the length `largest`.
  Gathering(double objective_unit, double largest)
      : objective_unit_(objective_unit), largest_(largest) {}

  void raise(Part part, double value) { parts_[part] = std::max(parts_[part], value); }

  // `own` is the size of the terms that make up the multiplier.
  [[gnu::always_inline]] void add_multiplier(double multiplier, double own, double v, double lower,
                                             double upper, double unit) {
    const double gap = std::max(0.0, multiplier > 0 ? upper - v : v - lower);
    const double size = project(std::abs(v), unit, largest_);
    const double unearned = std::abs(multiplier) * unit * (gap < size ? gap / size : 1);
    raise(kResidual, unearned);
    const double own_size = std::max(objective_unit_, own * unit);
    if (unearned > parts_[kOwnResidual] * own_size) parts_[kOwnResidual] = unearned / own_size;
  }

  [[gnu::always_inline]] void add_row(double y, double c, double lower, double upper, double unit) {
    const double bound = project(c, lower, upper);
    if (c != bound)
      raise(kViolation, std::abs(c - bound) / project(std::abs(bound), unit, largest_));
    if (lower == upper || y == 0) return;
    add_multiplier(y, std::abs(y), c, lower, upper, unit);

    // On a row that has grown steep, a tiny y can cancel the whole gradient.
    const double size = project(std::abs(c), unit, largest_);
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
    raise(kReach, std::min(std::abs(w.x[j]), largest_) / unit);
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
  double largest_;
};

}  // namespace

double relative_violation(double c, double lower, double upper, double unit) {
  if (c < lower) return (lower - c) / std::max(unit, std::abs(lower));
  return c > upper ? (c - upper) / std::max(unit, std::abs(upper)) : 0;
}

void measure_rows(const Iterate& w, const Pattern& jacobian, const Units& units,
                  std::span<RowTerms> rows) {
  for (Index i = 0; i < length(w.c); ++i) {
    const double fixed = units.fixed_terms[i] * units.scaling.rows[i];
    rows[i] = {std::abs(w.c[i]) + fixed, std::min(fixed, units.of_row(i))};
  }
  for (Index j = 0; j < length(w.x) && jacobian.nonzeros() > 0; ++j) {
    const double size = std::abs(w.x[j]);
    const double unit = units.of_variable(j);
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      RowTerms& row = rows[jacobian.indices[p]];
      row.sizes += std::abs(w.jacobian[p]) * size;
      row.lengths += std::abs(w.jacobian[p]) * std::min(size, unit);
      row.units += std::abs(w.jacobian[p]) * unit;
    }
  }
}

// Without a stored Jacobian the terms of a row are unknown, and its unit stands in for them.
double Meter::relative_violation(const Iterate& w) const {
  const Bounds& bounds = model_.bounds();
  const bool stored = model_.offers().jacobian_matrix;
  measure_rows(w, model_.jacobian_pattern(), units_, rows_);
  double largest = 0;
  for (Index i = 0; i < length(w.c); ++i) {
    const double unit = units_.of_row(i);
    const double excess =
        std::abs(w.c[i] - project(w.c[i], bounds.row_lower[i], bounds.row_upper[i])) -
        rows_[i].rounding();
    const double terms = stored ? rows_[i].total(unit) : std::min(1.0, unit);
    if (excess > largest * terms) largest = excess / std::max(terms, excess);
  }
  return largest;
}

Measures Meter::measure(const Iterate& w) const {
  const Bounds& bounds = model_.bounds();
  const Pattern& jacobian = model_.jacobian_pattern();
  const Scaling& scaling = units_.scaling;
  const View origins = model_.origins();
  Gathering user(scaling.objective, kInfinity);
  Gathering scaled(1, kLargestBound);
  double reach = 0;
  for (Index i = 0; i < length(w.c); ++i) {
    user.add_row(w.y[i], w.c[i], bounds.row_lower[i], bounds.row_upper[i], scaling.rows[i]);
    scaled.add_row(w.y[i], w.c[i], bounds.row_lower[i], bounds.row_upper[i], 1);
  }
  for (Index j = 0; j < length(w.x); ++j) {
    if (!units_.fixed(j))
      reach = std::max(reach, extent(origins, w.x, j) / units_.scaled_typical(j));
    double terms = 0;
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      terms += std::abs(w.jacobian[p] * w.y[jacobian.indices[p]]);
    }
    user.add_variable(w, bounds, j, terms, scaling.variables[j]);
    scaled.add_variable(w, bounds, j, terms, 1);
  }
  if (!all_finite(w.lagrangian_gradient) || !all_finite(w.y)) {
    user.raise(kResidual, kInfinity);
    scaled.raise(kResidual, kInfinity);
  }

  std::array<double, 2 * std::size_t{kParts} + 2> maxima{};
  user.store(Span(maxima).first(kParts));
  scaled.store(Span(maxima).last(kParts));
  maxima[kParts] = relative_violation(w);
  maxima[kParts + 1] = reach;
  reducer_.max(maxima);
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
