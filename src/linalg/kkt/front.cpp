#include "linalg/kkt/front.hpp"

#include <array>

namespace keel {
namespace {

constexpr Index kPanelWidth = 48;

// A pivot's quality is the inverse of the largest entry it puts in L. One this good is taken
// without a look at others; a front that holds all remaining rows always has one.
constexpr double kGoodQuality = 0.1;

// A column of noise shows that A is singular. Its pivot becomes this, with the sign that its block
// has in a quasi-definite matrix.
constexpr double kNullPivot = 1e-10;

std::size_t padded(Index size) { return (size + 2 * kGroup - 2) / kGroup * std::size_t{kGroup}; }

// The pivots of a merged front do not touch each other, so their rows need no update.
bool is_zero_row(const Panel& panel, Index row) {
  for (Index k = panel.columns - 1; k >= 0; --k) {
    if (panel.w[k * panel.stride + row] != 0) return false;
  }
  return true;
}

}  // namespace

void Front::reserve(Index size) {
  const std::size_t stride = padded(size);
  entries_.reserve(stride * stride);
  products_.reserve(stride * (std::min(size, kPanelWidth) + 1));
  inverses_.reserve(2 * stride);
}

void Front::start(std::span<Index> rows) {
  reserve(length(rows));
  rows_ = rows;
  size_ = length(rows);
  stride_ = padded(size_);
  done_ = flushed_ = negatives_ = doubtful_ = nulls_ = 0;
  const Index columns = size_ + kGroup - 1;
  std::fill(column(0), column(std::min(columns, kStrip)), 0.0);
  for (Index j = kStrip; j < columns; ++j) std::fill(column(j) + j - kStrip, column(j + 1), 0.0);
}

void Front::eliminate(Index candidates, Index most_delayed, const Pivoting& pivoting, Means means) {
  doubt_ = pivoting.doubt();
  if (candidates == size_) {
    take_stable_pivots(candidates, kGoodQuality, means);
  } else {
    if (pivoting.delays) take_stable_pivots(candidates, pivoting.threshold, means);
    while (candidates - done_ > most_delayed) {
      if (!try_pivot(candidates, kLeastThreshold)) take_enlarged();
      if (done_ - flushed_ >= kPanelWidth) flush(means);
    }
  }
  flush(means);
}

// Refused rows wait at the end, and are tried again once other pivots have changed them.
void Front::take_stable_pivots(Index candidates, double threshold, Means means) {
  for (Index before = -1; before < done_;) {
    before = done_;
    for (Index untried = candidates; done_ < untried;) {
      if (!try_pivot(candidates, threshold)) interchange(done_, --untried, 0);
      if (done_ - flushed_ >= kPanelWidth) flush(means);
    }
  }
}

bool Front::try_pivot(Index candidates, double threshold) {
  double* v = loaded(0);
  Panel panel = pending();
  if (is_zero_row(panel, done_)) panel.columns = 0;
  const double largest = update_column(panel, done_, done_, column(done_), v);
  const double diagonal = std::abs(v[done_]);
  if (std::max(diagonal, largest) <= kNoise) {
    take_null();
    return true;
  }
  if (diagonal < kGoodQuality * largest && done_ + 1 < candidates) {
    const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
    const auto partner =
        static_cast<Index>(std::max_element(v + done_ + 1, v + candidates, smaller) - v);
    if (std::abs(v[partner]) > diagonal &&
        try_with_partner(partner, diagonal / largest, threshold)) {
      return true;
    }
  }
  if (!(diagonal >= threshold * largest)) return false;
  take_single();
  return true;
}

// Takes the partner alone, or both rows, if either beats the first row alone.
bool Front::try_with_partner(Index partner, double own_quality, double threshold) {
  const double* first = loaded(0);
  const double* second = load_partner(partner);
  const double a = first[done_];
  const double b = first[partner];
  const double c = second[partner];
  const double first_rest = largest_off_pivot(first, partner);
  const double second_rest = largest_off_pivot(second, partner);

  const double single_quality = std::abs(c) / std::max(std::abs(b), second_rest);
  const double determinant = std::abs(a * c - b * b);
  const double growth = std::max(std::abs(c) * first_rest + std::abs(b) * second_rest,
                                 std::abs(b) * first_rest + std::abs(a) * second_rest);
  // Cancellation would spoil the inverse; one diagonal entry is then a fair pivot by itself.
  const bool invertible = determinant > b * b / 2;
  const double pair_quality = invertible ? determinant / std::max(growth, determinant) : 0;

  if (!(std::max(single_quality, pair_quality) >= std::max(own_quality, threshold))) return false;
  if (single_quality >= std::min(pair_quality, kGoodQuality) && single_quality >= threshold) {
    interchange(done_, partner, 2);
    std::copy(second + done_, second + stride_, loaded(0) + done_);
    take_single();
  } else {
    interchange(done_ + 1, partner, 2);
    take_pair();
  }
  return true;
}

// Column j of the present Schur complement.
double* Front::load_partner(Index j) {
  double* v = loaded(1);
  for (Index i = done_ - done_ % kGroup; i < done_; ++i) v[i] = 0;
  for (Index i = done_; i < j; ++i) v[i] = column(i)[j];
  std::copy(column(j) + j, column(j + 1), v + j);
  update_column(pending(), j, done_, v, v);
  return v;
}

double Front::largest_off_pivot(const double* v, Index partner) const {
  return std::max(largest_magnitude(v + done_ + 1, partner - done_ - 1),
                  largest_magnitude(v + partner + 1, size_ - partner - 1));
}

// Swaps rows and columns a <= b, also in W and its first `loaded` candidates.
void Front::interchange(Index a, Index b, Index loaded) {
  if (a == b) return;
  std::swap(rows_[a], rows_[b]);
  for (Index j = 0; j < a; ++j) std::swap(column(j)[a], column(j)[b]);
  std::swap(column(a)[a], column(b)[b]);
  for (Index i = a + 1; i < b; ++i) std::swap(column(a)[i], column(i)[b]);
  std::swap_ranges(column(a) + b + 1, column(a) + size_, column(b) + b + 1);
  for (Index k = 0; k < done_ - flushed_ + loaded; ++k) {
    std::swap(products_[k * stride_ + a], products_[k * stride_ + b]);
  }
}

void Front::take_null() {
  double* v = loaded(0);
  std::fill(v + done_, v + size_, 0.0);
  v[done_] = matrix_.is_constraint(rows_[done_]) ? -kNullPivot : kNullPivot;
  ++nulls_;
  take_single();
}

void Front::take_enlarged() {
  double* v = loaded(0);
  const double size = kLeastThreshold * largest_magnitude(v + done_ + 1, size_ - done_ - 1);
  v[done_] = matrix_.is_constraint(rows_[done_]) ? -size : size;
  take_single();
}

void Front::take_single() {
  const double* v = loaded(0);
  const double inverse = 1 / v[done_];
  scale_column(inverse, done_ + 1, stride_, v, column(done_));
  double* stored = inverses_.data() + 2 * std::size_t(done_);
  stored[0] = inverse;
  stored[1] = 0;
  if (inverse < 0) {
    ++negatives_;
    if (v[done_] > -doubt_ && !matrix_.is_constraint(rows_[done_])) ++doubtful_;
  }
  ++done_;
}

void Front::take_pair() {
  const double* u = loaded(0);
  const double* v = loaded(1);
  const double determinant = u[done_] * v[done_ + 1] - u[done_ + 1] * u[done_ + 1];
  const double a = v[done_ + 1] / determinant;
  const double b = -u[done_ + 1] / determinant;
  const double c = u[done_] / determinant;
  double* first = column(done_);
  double* second = column(done_ + 1);
  first[done_ + 1] = 0;
  for (Index i = done_ + 2; i < size_; ++i) {
    first[i] = u[i] * a + v[i] * b;
    second[i] = u[i] * b + v[i] * c;
  }
  std::ranges::copy(std::array{a, b, c, 0.0}, inverses_.data() + 2 * std::size_t(done_));
  if (determinant < 0) {
    negatives_ += 1;
  } else if (a < 0) {
    negatives_ += 2;
  }
  const bool variables =
      !matrix_.is_constraint(rows_[done_]) && !matrix_.is_constraint(rows_[done_ + 1]);
  if (variables && std::abs(u[done_ + 1]) < doubt_) ++doubtful_;
  done_ += 2;
}

void Front::store_factor(Stack<double>& out) {
  double* first = out.grow(factor_entries(size_, done_), kGroup);
  std::copy_n(inverses_.data(), 2 * done_, first);
  pack_triangle(column(0) + 1, stride_, size_ - 1, done_, first + 2 * done_);
}

void Front::store_complement(Stack<double>& out) {
  const Index rest = size_ - done_;
  pack_triangle(column(done_) + done_, stride_, rest, rest, out.grow(triangle(rest), kGroup));
}

void Front::flush(Means means) {
  if (done_ == flushed_) return;
  Index first = done_;
  while (first < size_ && is_zero_row(pending(), first)) ++first;
  update_trailing(pending(), first, size_, column(0), means);
  flushed_ = done_;
}

}  // namespace keel
