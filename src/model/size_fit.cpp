#include "model/size_fit.hpp"

namespace keel {
namespace {

// Sweeps over rows and columns. The later ones discount outliers.
constexpr int kPlainSweeps = 4;
constexpr int kSweeps = 12;

// A term 2^kOutlier times smaller or larger than the others of its function counts half.
constexpr float kOutlier = 5;

// A bound this large is taken for a stand-in for infinity.
constexpr double kLooseBound = 1e9;

// A distance this small is taken for the rounding of data near 1.
constexpr double kRounding = 4 * kEpsilon;

constexpr std::size_t kMostKept = std::size_t{1} << 20;

constexpr float kNone = std::numeric_limits<float>::quiet_NaN();

float logarithm(double value) {
  return std::abs(value) >= kNegligible && std::isfinite(value)
             ? static_cast<float>(std::log2(std::abs(value)))
             : kNone;
}

}  // namespace

void SizeFit::complete(const Bounds& bounds, const Pattern& jacobian, const Iterate& w,
                       const LocalCurvature* curvature, View hints, Span sizes) {
  if (std::ranges::find(sizes, 0.0) == sizes.end()) return;
  load(bounds, w, curvature, hints, sizes);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    robust_ = sweep >= kPlainSweeps;
    fit_functions(jacobian);
    fit_variables(jacobian);
  }
  for (Index j = 0; j < length(sizes); ++j) {
    if (columns_[j].wanted) sizes[j] = std::exp2(static_cast<double>(columns_[j].size));
  }
  // Room for a small Jacobian is kept, so that solving again allocates nothing.
  if (entries_.size() > kMostKept) entries_ = std::vector<float>();
}

void SizeFit::load(const Bounds& bounds, const Iterate& w, const LocalCurvature* curvature,
                   View hints, View sizes) {
  entries_.resize(w.jacobian.size());
  std::ranges::transform(w.jacobian, entries_.begin(), logarithm);
  rows_.assign(w.c.size(), {});
  objective_ = {};
  distances_.resize(w.c.size());
  for (Index i = 0; i < length(w.c); ++i) {
    const double distance =
        std::min(std::abs(w.c[i] - bounds.row_lower[i]), std::abs(w.c[i] - bounds.row_upper[i]));
    distances_[i] = distance > kRounding && distance < kLooseBound ? logarithm(distance) : kNone;
  }
  columns_.resize(sizes.size());
  for (Index j = 0; j < length(sizes); ++j) {
    const double reach = std::max(w.x[j] - bounds.lower[j], bounds.upper[j] - w.x[j]);
    const float known = sizes[j] > 0 ? logarithm(sizes[j]) : kNone;
    columns_[j] = {sizes[j] == 0 ? 0 : known,
                   logarithm(w.g[j]),
                   curvature != nullptr ? logarithm(curvature->diagonal(j)) : kNone,
                   reach < kLooseBound ? logarithm(reach) : kNone,
                   hints.empty() ? kNone : logarithm(hints[j]),
                   sizes[j] == 0};
  }
}

// Cauchy's weights.
float SizeFit::trust(float term, float typical) const {
  const float distance = robust_ ? (term - typical) / kOutlier : 0;
  return 1 / (1 + distance * distance);
}

void SizeFit::fit_functions(const Pattern& jacobian) {
  const auto add = [&](Mean& function, float term) {
    if (!std::isnan(term)) function.add(term, trust(term, function.value));
  };
  for (Index j = 0; j < length(columns_); ++j) {
    const Column& column = columns_[j];
    add(objective_, column.gradient + column.size);
    add(objective_, column.curvature + 2 * column.size);
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      add(rows_[jacobian.indices[p]], entries_[p] + column.size);
    }
  }
  for (Index i = 0; i < length(rows_); ++i) {
    add(rows_[i], distances_[i]);
    rows_[i].settle();
  }
  objective_.settle();
}

void SizeFit::fit_variables(const Pattern& jacobian) {
  for (Index j = 0; j < length(columns_); ++j) {
    Column& column = columns_[j];
    if (!column.wanted) continue;
    Mean size{column.size};
    const auto add = [&](float suggestion, float weight) {
      if (!std::isnan(suggestion)) size.add(suggestion, weight * trust(suggestion, column.size));
    };
    add(objective_.value - column.gradient, 1);
    add((objective_.value - column.curvature) / 2, 4);  // the term is quadratic in the size
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      add(rows_[jacobian.indices[p]].value - entries_[p], 1);
    }
    add(column.bound, 1);
    add(column.hint, 4);
    size.settle();
    column.size = size.value;
  }
}

}  // namespace keel
