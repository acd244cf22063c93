#include "model/product_sizes.hpp"

#include <array>

#include "core/status.hpp"
#include "linalg/noise.hpp"

namespace keel {
namespace {

constexpr int kProbes = 3;

// Sizes spread from the known variables through this many rows.
constexpr int kRounds = 2;

// With a preconditioner, rows within this factor of the mean size all get that size.
constexpr double kAlike = 16;

// Curvatures are counted by their binary exponent, over this range.
constexpr int kExponents = 128;

// The state has m variables to within the first share, since some may be fixed. At most the second
// share of m may lie between the two groups.
constexpr double kCountSlack = 0.25;
constexpr double kStragglers = 0.01;

// On the state, J'(A A')^-1 J is the identity. An inexact preconditioner may be off by this factor.
constexpr double kInexact = 1.6;

// A control that moves the state by more than this, in the scaled units, slows every solve with J
// J'.
constexpr double kMostGain = 3;

enum Group : char { kState, kControl, kFixed, kGroups };

double root_of_ratio(double a, double b) { return a > 0 && b > 0 ? std::sqrt(a / b) : 0; }

}  // namespace

ProductSizes::ProductSizes(ScaledModel& model, LocalCurvature& curvature, const Reducer& reducer)
    : model_(model), curvature_(curvature), reducer_(reducer) {
  if (model.offers().jacobian_matrix) return;
  for (Vector* v : {&rows_, &by_row_}) v->resize(model.m());
  for (Vector* v : {&columns_, &by_column_}) v->resize(model.n());
  groups_.resize(model.n(), kFixed);
}

void ProductSizes::probe_rows(const Iterate& w, View lengths) {
  fill(rows_, 0);
  for (int k = 0; k < kProbes; ++k) {
    for (Index j = 0; j < model_.n(); ++j)
      by_column_[j] = std::max(0.0, lengths[j]) * noise(first_column_ + j, k);
    try {
      model_.jacobian_product(w.x, by_column_, by_row_);
    } catch (const UndefinedProduct&) {
      return;
    }
    for (Index i = 0; i < model_.m(); ++i) rows_[i] = std::max(rows_[i], std::abs(by_row_[i]));
  }
}

// The largest |J_ij| / row_sizes_i of each column, over the rows that have a size.
void ProductSizes::probe_columns(const Iterate& w, View row_sizes) {
  fill(columns_, 0);
  for (int k = 0; k < kProbes; ++k) {
    for (Index i = 0; i < model_.m(); ++i) {
      const double entry = noise(first_row_ + i, k) / row_sizes[i];
      by_row_[i] = std::isfinite(entry) ? entry : 0;
    }
    try {
      model_.jacobian_transposed_product(w.x, by_row_, by_column_);
    } catch (const UndefinedProduct&) {
      return;
    }
    for (Index j = 0; j < model_.n(); ++j)
      columns_[j] = std::max(columns_[j], std::abs(by_column_[j]));
  }
}

void ProductSizes::raise_rows(const Iterate& w, View lengths, Span row_sizes) {
  probe_rows(w, lengths);

  // A row that shows no term may consist of fixed variables, whose terms products cannot see.
  for (Index i = 0; i < model_.m(); ++i)
    row_sizes[i] = rows_[i] > 0 ? std::max(row_sizes[i], rows_[i]) : 0;
  if (!grouped()) return probe_columns(w, row_sizes);

  // The probes' scatter would give the rows of one equation several units.
  const View factors = model_.scaling().rows;
  std::array<double, 2> sums{};
  for (Index i = 0; i < model_.m(); ++i) {
    if (row_sizes[i] == 0) continue;
    sums[0] += std::log2(row_sizes[i] / factors[i]);
    sums[1] += 1;
  }
  reducer_.sum(sums);
  const double mean = std::exp2(sums[0] / std::max(1.0, sums[1]));

  // A differential equation has a range of good units, from its terms down to its least singular
  // value. The nearest to the model's own is taken.
  const double share = project(1 / mean, 1 / condition_, 1);
  for (Index i = 0; i < model_.m(); ++i) {
    const double common = mean * factors[i];
    const bool alike = row_sizes[i] < kAlike * common && common < kAlike * row_sizes[i];
    row_sizes[i] = share * (alike ? common : row_sizes[i]);
  }
}

void ProductSizes::complete(const Iterate& w, Span lengths) {
  first_column_ = reducer_.offset(model_.n());
  first_row_ = reducer_.offset(model_.m());
  if (!grouped()) return spread_along_rows(w, lengths);
  for (Index j = 0; j < model_.n(); ++j) groups_[j] = lengths[j] < 0 ? kFixed : kState;
  probe_curvature(w);
  condition_ = 1;
  gain_ = 0;
  try {
    find_groups(w);
    find_condition(w);
  } catch (const UndefinedProduct&) {
    // What has been found so far stands.
  }
  size_groups(w, lengths);
  fill(columns_, 0);
}

// A row has a size from its known variables, or from its distance to its bound. Any other variable
// in it gets the move that changes it by that much.
void ProductSizes::spread_along_rows(const Iterate& w, Span lengths) {
  const Bounds& bounds = model_.bounds();
  for (int round = 0; round < kRounds && reducer_.any(std::ranges::count(lengths, 0) > 0);
       ++round) {
    probe_rows(w, lengths);
    for (Index i = 0; i < model_.m(); ++i) {
      const double distance =
          std::min(std::abs(w.c[i] - bounds.row_lower[i]), std::abs(w.c[i] - bounds.row_upper[i]));
      rows_[i] = std::max(rows_[i], distance);
    }
    probe_columns(w, rows_);
    for (Index j = 0; j < model_.n(); ++j) {
      if (lengths[j] == 0 && std::isnormal(columns_[j])) lengths[j] = 1 / columns_[j];
    }
  }
}

void ProductSizes::probe_curvature(const Iterate& w) {
  constexpr double kStep = 1e-4;
  for (Index j = 0; j < model_.n(); ++j) by_column_[j] = groups_[j] == kFixed ? 0 : 1;
  fill(columns_, 0);
  for (int k = 0; k < kProbes; ++k) {
    curvature_.estimate_diagonal(w, by_column_, kStep, k);
    for (Index j = 0; j < model_.n(); ++j)
      columns_[j] = std::max(columns_[j], curvature_.diagonal(j));
  }
}

// A curvature that hardly any variable has, with about m variables on one side. Zero if there is
// none. Variables without curvature may count for either side.
double ProductSizes::curvature_gap() const {
  enum { kFlat = kExponents, kCurved, kRows, kCounts };
  const double largest = reducer_.norm_inf(columns_);
  std::array<double, kCounts> counts{};
  for (Index j = 0; j < model_.n(); ++j) {
    if (groups_[j] == kFixed) continue;
    counts[columns_[j] > 0 ? kCurved : kFlat] += 1;
    if (columns_[j] > 0) counts[std::min(std::ilogb(largest / columns_[j]), kExponents - 1)] += 1;
  }
  counts[kRows] = model_.m();
  reducer_.sum(counts);

  const double m = counts[kRows];
  const auto state_like = [&](double count) {
    return count <= (1 + kCountSlack) * m && count + counts[kFlat] >= (1 - kCountSlack) * m;
  };
  double gap = 0;
  double fewest = kStragglers * m + 1;
  double above = counts[0];
  for (int k = 1; k < kExponents; above += counts[k++]) {
    const double below = counts[kCurved] - above - counts[k];
    if (counts[k] < fewest && std::min(above, below) > kStragglers * m &&
        (state_like(above) || state_like(below))) {
      fewest = counts[k];
      gap = largest * std::exp2(-k - 0.5);
    }
  }
  return gap;
}

// sqrt(v'J'P J v) for v = by_column_, with P the preconditioner. Leaves J v in by_row_.
double ProductSizes::preconditioned_norm(const Iterate& w) {
  model_.jacobian_product(w.x, by_column_, by_row_);
  model_.precondition(w.x, by_row_, rows_);
  return std::sqrt(reducer_.dot(by_row_, rows_));
}

// The factor by which J'P J differs from I on the variables with a curvature in (least, most].
double ProductSizes::misfit_as_state(const Iterate& w, double least, double most) {
  for (Index j = 0; j < model_.n(); ++j)
    by_column_[j] = least < columns_[j] && columns_[j] <= most ? noise(first_column_ + j) : 0;
  const double size = reducer_.norm2(by_column_);
  const double quotient = std::pow(preconditioned_norm(w) / size, 2);
  return quotient > 0 ? std::max(quotient, 1 / quotient) : kInfinity;
}

void ProductSizes::find_groups(const Iterate& w) {
  const double gap = curvature_gap();
  if (gap == 0) return;
  const double above = misfit_as_state(w, gap, kInfinity);
  const double below = misfit_as_state(w, 0, gap);
  if (std::min(above, below) > kInexact) return;
  for (Index j = 0; j < model_.n(); ++j) {
    if (columns_[j] > 0 && (columns_[j] > gap) != (above < below)) groups_[j] = kControl;
  }
  find_gain(w);
}

// By one step of the power method, from a smooth vector.
void ProductSizes::find_gain(const Iterate& w) {
  for (Index j = 0; j < model_.n(); ++j)
    by_column_[j] = groups_[j] == kControl ? 1 + noise(first_column_ + j) : 0;
  preconditioned_norm(w);
  model_.jacobian_transposed_product(w.x, rows_, by_column_);
  for (Index j = 0; j < model_.n(); ++j) by_column_[j] *= groups_[j] == kControl ? 1 : 0;
  const double size = reducer_.norm2(by_column_);
  if (size > 0) gain_ = preconditioned_norm(w) / size;
}

// A rough vector shows the large singular values of J, and a smooth one the small.
void ProductSizes::find_condition(const Iterate& w) {
  for (Index j = 0; j < model_.n(); ++j)
    by_column_[j] = groups_[j] == kState ? noise(first_column_ + j) : 0;
  const double rough = preconditioned_norm(w);
  const double large = reducer_.norm2(by_row_) / rough;
  fill(by_row_, 1);
  model_.precondition(w.x, by_row_, rows_);
  std::array<double, 2> sums{dot(by_row_, rows_), 1.0 * model_.m()};
  reducer_.sum(sums);
  const double condition = large * root_of_ratio(sums[0], sums[1]);
  if (condition > 1 && condition < kInfinity) condition_ = condition;
}

// The state has the size of its start, or else of Newton's step on f. The control gets the size at
// which f is as curved in it as in the state, so that the scaled Hessian is near a multiple of I.
void ProductSizes::size_groups(const Iterate& w, Span lengths) {
  enum Sum { kCount, kStart, kGradient, kCurvature, kSums };
  std::array<double, std::size_t{kGroups} * kSums> sums{};
  const auto sum = [&](int group, Sum which) -> double& { return sums[group * kSums + which]; };
  for (Index j = 0; j < model_.n(); ++j) {
    sum(groups_[j], kCount) += 1;
    sum(groups_[j], kStart) += lengths[j];
    sum(groups_[j], kGradient) += std::abs(w.g[j]);
    sum(groups_[j], kCurvature) += columns_[j];
  }
  reducer_.sum(sums);
  const auto mean = [&](Group group, Sum which) {
    return sum(group, which) / std::max(1.0, sum(group, kCount));
  };

  const double curvature = mean(kState, kCurvature);
  const double newton = curvature > 0 ? mean(kState, kGradient) / curvature : 0;
  const double start = mean(kState, kStart);
  const double state = start > 0 ? std::max(start, std::min(newton, 1.0)) : newton > 0 ? newton : 1;
  const double ratio = root_of_ratio(curvature, mean(kControl, kCurvature));
  const double control = std::min(ratio, kMostGain / gain_) * state;
  for (Index j = 0; j < model_.n(); ++j) {
    if (groups_[j] != kFixed) lengths[j] = groups_[j] == kControl ? control : state;
  }
}

void ProductSizes::level(Span lengths) const {
  if (!grouped()) return;
  std::array<double, 2 * std::size_t{kGroups}> sums{};
  for (Index j = 0; j < length(groups_); ++j) {
    sums[groups_[j]] += lengths[j];
    sums[kGroups + groups_[j]] += 1;
  }
  reducer_.sum(sums);
  for (Index j = 0; j < length(groups_); ++j) {
    if (groups_[j] != kFixed) lengths[j] = sums[groups_[j]] / sums[kGroups + groups_[j]];
  }
}

void ProductSizes::follow_units() const {
  if (!grouped()) return;
  std::array<double, 2> sums{};
  for (Index j = 0; j < length(groups_); ++j) {
    if (groups_[j] != kState) continue;
    sums[0] += std::log2(model_.scaling().variables[j]);
    sums[1] += 1;
  }
  reducer_.sum(sums);
  model_.set_state_factor(std::exp2(sums[0] / std::max(1.0, sums[1])));
}

}  // namespace keel
