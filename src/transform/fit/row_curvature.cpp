#include "transform/fit/row_curvature.hpp"

#include <numeric>

#include "linalg/noise.hpp"
#include "linalg/out_of_memory.hpp"

namespace keel {
namespace {

// A Jacobian from differences has errors near 1e-10, so the step for its own is this much longer.
constexpr double kNoisyStretch = 300;

}  // namespace

RowCurvature::RowCurvature(RowFunction& function, const Bounds& bounds, Index widest)
    : function_(function),
      bounds_(bounds),
      widest_(widest),
      probe_(bounds.lower.size()),
      change_(function.columns()) {}

Index RowCurvature::cost() {
  if (colours_ < 0) {
    needing({"the second derivatives of the residuals", 12.0 * function_.pattern().indices(),
             "Try hessian=lbfgs."},
            [this] { colour_columns(); });
  }
  return colours_ + (has_wide_rows_ ? 1 : 0);
}

// Greedily, after Curtis, Powell and Reid.
void RowCurvature::colour_columns() {
  const RowBlocks& pattern = function_.pattern();
  const Index n = pattern.columns();
  const auto for_each_use = [&](auto visit) {
    for (Index b = 0; b < pattern.blocks(); ++b) {
      if (pattern[b].width() > widest_) continue;
      for (const Index j : pattern[b].columns) visit(b, j);
    }
  };
  std::vector<Index> ends(n + 1);
  for_each_use([&](Index, Index j) { ++ends[j + 1]; });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Index> blocks(ends.back());
  for_each_use([&](Index b, Index j) { blocks[ends[j]++] = b; });
  has_wide_rows_ = length(blocks) < pattern.indices();
  gradients_.resize(pattern.indices());
  before_.resize(has_wide_rows_ ? 2 * std::size_t(n) : 0);
  colour_of_.assign(n, -1);

  std::vector<Index> barred_for(n + 1, -1);
  Index colours = 0;
  for (Index j = 0, p = 0; j < n; ++j) {
    if (p == ends[j]) continue;
    for (; p < ends[j]; ++p) {
      for (const Index* other = pattern[blocks[p]].columns.data(); *other < j; ++other)
        barred_for[colour_of_[*other]] = j;
    }
    Index colour = 0;
    while (barred_for[colour] == j) ++colour;
    colour_of_[j] = colour;
    colours = std::max(colours, colour + 1);
  }
  colours_ = colours;
}

double RowCurvature::stretch() const { return function_.differenced() ? kNoisyStretch : 1; }

// By `step` if that fits, and else towards the side with more room.
double RowCurvature::move_inside(View x, Index j, double step) const {
  const double lower = bounds_.lower[j];
  const double upper = bounds_.upper[j];
  if (lower <= x[j] + step && x[j] + step <= upper) return x[j] + step;
  return project(x[j] + std::copysign(step, (upper - x[j]) - (x[j] - lower)), lower, upper);
}

bool RowCurvature::add(View x, View u, View steps, const Pattern& upper, Span out) {
  if (cost() == 0 || function_.noisy()) return true;
  if (!function_.differentiate(x)) return false;
  const RowBlocks& pattern = function_.pattern();
  for (Index b = 0; b < pattern.blocks(); ++b) {
    const RowBlocks::Block block = pattern[b];
    multiply_transposed(block, function_.jacobian(), u,
                        Span(gradients_).subspan(block.first_index, block.width()));
  }
  if (has_wide_rows_) wide_gradient(u, Span(before_).first(pattern.columns()));
  return add_columns(x, u, steps, upper, out) &&
         (!has_wide_rows_ || add_diagonal(x, u, steps, upper, out));
}

bool RowCurvature::add_columns(View x, View u, View steps, const Pattern& upper, Span out) {
  const RowBlocks& pattern = function_.pattern();
  for (Index colour = 0; colour < colours_; ++colour) {
    copy(x.first(probe_.size()), probe_);
    for (Index j = 0; j < pattern.columns(); ++j) {
      if (colour_of_[j] == colour) probe_[j] = move_inside(x, j, stretch() * steps[j]);
    }
    if (!function_.differentiate(probe_)) return false;
    for (Index b = 0; b < pattern.blocks(); ++b) {
      const RowBlocks::Block block = pattern[b];
      for (Index place = 0; place < block.width() && block.width() <= widest_; ++place) {
        const Index j = block.columns[place];
        if (probe_[j] != x[j]) add_column(block, place, probe_[j] - x[j], u, steps, upper, out);
      }
    }
  }
  return true;
}

// An entry off the diagonal is the mean of two estimates, unless one of its variables cannot move.
void RowCurvature::add_column(const RowBlocks::Block& block, Index place, double move, View u,
                              View steps, const Pattern& upper, Span out) {
  const Span after = Span(change_).first(block.width());
  multiply_transposed(block, function_.jacobian(), u, after);
  const Index j = block.columns[place];
  const auto indices = upper.indices.begin();
  for (Index k = 0; k < block.width(); ++k) {
    const double change = after[k] - gradients_[block.first_index + k];
    if (change == 0) continue;
    const auto [row, column] = std::minmax(block.columns[k], j);
    const auto found =
        std::lower_bound(indices + upper.starts[column], indices + upper.starts[column + 1], row);
    out[found - indices] += (k == place || steps[block.columns[k]] == 0 ? 1 : 0.5) * change / move;
  }
}

void RowCurvature::wide_gradient(View u, Span out) {
  const RowBlocks& pattern = function_.pattern();
  fill(out, 0);
  for (Index b = 0; b < pattern.blocks(); ++b) {
    const RowBlocks::Block block = pattern[b];
    if (block.width() <= widest_) continue;
    multiply_transposed(block, function_.jacobian(), u, Span(change_).first(block.width()));
    for (Index k = 0; k < block.width(); ++k) out[block.columns[k]] += change_[k];
  }
}

bool RowCurvature::add_diagonal(View x, View u, View steps, const Pattern& upper, Span out) {
  const Index n = function_.columns();
  copy(x.first(probe_.size()), probe_);
  for (Index j = 0; j < n; ++j) probe_[j] = move_inside(x, j, stretch() * steps[j] * noise(j));
  if (!function_.differentiate(probe_)) return false;
  const Span after = Span(before_).last(n);
  wide_gradient(u, after);
  for (Index j = 0; j < n; ++j) {
    if (probe_[j] != x[j])
      out[upper.starts[j + 1] - 1] += (after[j] - before_[j]) / (probe_[j] - x[j]);
  }
  return true;
}

// The variables that cannot move forwards move backwards, in a second probe.
bool RowCurvature::add_product(View x, View u, View gradient, View v, View steps, Span out) {
  const Index n = function_.columns();
  double longest = 0;
  for (Index j = 0; j < n; ++j) {
    if (steps[j] > 0) longest = std::max(longest, std::abs(v[j]) / steps[j]);
  }
  if (longest == 0 || function_.noisy()) return true;
  const double t = stretch() / longest;
  const auto fits = [&](Index j, double to) {
    return steps[j] > 0 && bounds_.lower[j] <= to && to <= bounds_.upper[j];
  };
  for (const double move : {t, -t}) {
    copy(x.first(probe_.size()), probe_);
    for (Index j = 0; j < n; ++j) {
      if (fits(j, x[j] + move * v[j]) && (move > 0 || !fits(j, x[j] + t * v[j])))
        probe_[j] += move * v[j];
    }
    if (std::equal(probe_.begin(), probe_.end(), x.begin())) continue;
    if (!function_.multiply_transposed(probe_, u, change_)) return false;
    for (Index j = 0; j < n; ++j) out[j] += (change_[j] - gradient[j]) / move;
  }
  return true;
}

}  // namespace keel
