#include "linalg/rows/row_qr.hpp"

#include "linalg/kernel.hpp"

namespace keel {
namespace {

constexpr std::size_t kChunk = 64;

// A dense factor serves up to this many columns, and beyond if this share of the entries is stored.
constexpr Index kFewColumns = 40;
constexpr double kDenseShare = 0.25;

// Up to this many columns a chunk takes too little time to look at the clock for.
constexpr std::size_t kQuickColumns = 8;

[[gnu::always_inline]] inline double chunk_dot(const double* a, const double* b) {
  Lanes even{};
  Lanes odd{};
  for (std::size_t i = 0; i < kChunk; i += std::size_t{2} * kGroup) {
    even += *group_at(a + i) * *group_at(b + i);
    odd += *group_at(a + i + kGroup) * *group_at(b + i + kGroup);
  }
  even += odd;
  return (even[0] + even[1]) + (even[2] + even[3]);
}

// Reflection j takes (R_jj, column j of the chunk) to a multiple of its first unit vector.
KEEL_KERNEL void absorb(std::size_t n, double* r, double* chunk) {
  for (std::size_t j = 0; j < n; ++j) {
    const double* const v = chunk + j * kChunk;
    const double square = chunk_dot(v, v);
    if (square < std::numeric_limits<double>::min()) continue;
    double* const row = r + j * n;
    const double pivot = -std::copysign(std::sqrt(row[j] * row[j] + square), row[j]);
    const double head = row[j] - pivot;
    const double inverse = 1 / (pivot * head);
    for (std::size_t k = j + 1; k < n; ++k) {
      double* const column = chunk + k * kChunk;
      const double factor = (head * row[k] + chunk_dot(v, column)) * inverse;
      row[k] += factor * head;
      for (std::size_t i = 0; i < kChunk; i += kGroup)
        *group_at(column + i) += *group_at(v + i) * factor;
    }
    row[j] = pivot;
  }
}

}  // namespace

TallQr::TallQr(Index columns, const FactorControl& control)
    : n_(columns), control_(control), r_(n_ * n_), chunk_(n_ * kChunk) {}

bool TallQr::suits(const RowBlocks& pattern) {
  return pattern.columns() <= kFewColumns ||
         (pattern.rows() >= pattern.columns() &&
          pattern.nonzeros() >= kDenseShare * pattern.rows() * pattern.columns());
}

void TallQr::clear() {
  fill(r_, 0);
  fill(chunk_, 0);
  waiting_ = 0;
}

double& TallQr::pending(Index column) { return chunk_[column * kChunk + waiting_]; }

void TallQr::end_row() {
  if (++waiting_ == kChunk) flush();
}

void TallQr::flush() {
  if (n_ > kQuickColumns) control_.check_interrupt();
  absorb(n_, r_.data(), chunk_.data());
  fill(chunk_, 0);
  waiting_ = 0;
}

void TallQr::add(const RowBlocks& pattern, View values, View weights, View scales) {
  const double* a = values.data();
  for (Index b = 0; b < pattern.blocks(); ++b) {
    const RowBlocks::Block block = pattern[b];
    for (const double weight : weights.subspan(block.first_row, block.height)) {
      const double root = std::sqrt(weight);
      for (const Index j : block.columns) pending(j) = *a++ * scales[j] * root;
      end_row();
    }
  }
  flush();
}

void TallQr::add_diagonal(View diagonal) {
  for (Index j = 0; j < length(diagonal); ++j) {
    pending(j) = std::sqrt(diagonal[j]);
    end_row();
  }
  flush();
}

void TallQr::solve(Span v) const {
  const auto right_of_diagonal = [&](std::size_t i) {
    return View(r_).subspan(i * n_ + i + 1, n_ - i - 1);
  };
  for (std::size_t i = 0; i < n_; ++i) {
    v[i] /= r_[i * n_ + i];
    axpy(-v[i], right_of_diagonal(i), v.subspan(i + 1));
  }
  for (std::size_t i = n_; i-- > 0;)
    v[i] = (v[i] - dot(right_of_diagonal(i), v.subspan(i + 1))) / r_[i * n_ + i];
}

RowQr::RowQr(const RowBlocks& pattern, FactorControl& control)
    : pattern_(pattern),
      control_(control),
      scales_(pattern.columns()),
      diagonal_(pattern.columns()) {
  if (TallQr::suits(pattern)) {
    dense_.emplace(pattern.columns(), control);
    return;
  }
  RowBlocks stacked = pattern;
  for (Index j = 0; j < pattern.columns(); ++j) stacked.add_rows({&j, 1});
  stacked_ = stacked.by_columns(source_);
  sparse_ = make_semi_normal_qr(stacked_, control);
}

void RowQr::factor(View values, View weights, View diagonal) {
  weighted_column_squares(pattern_, values, weights, scales_);
  for (Index j = 0; j < length(scales_); ++j) {
    scales_[j] = 1 / std::sqrt(scales_[j] + diagonal[j]);
    diagonal_[j] = scales_[j] > 0 ? diagonal[j] * scales_[j] * scales_[j] : 1;
  }
  if (dense_) {
    control_.count(Kernel::kBuiltinQr);
    dense_->clear();
    dense_->add(pattern_, values, weights, scales_);
    dense_->add_diagonal(diagonal_);
    return;
  }
  const Span entries = sparse_->values();
  for (Index j = 0; j < stacked_.columns; ++j) {
    const Index last = stacked_.starts[j + 1] - 1;
    for (Index p = stacked_.starts[j]; p < last; ++p)
      entries[p] = values[source_[p]] * scales_[j] * std::sqrt(weights[stacked_.indices[p]]);
    entries[last] = std::sqrt(diagonal_[j]);
  }
  control_.count(sparse_->kernel());
  sparse_->factor();
}

double RowQr::least_pivot(View values, View weights, double zero) {
  weighted_column_squares(pattern_, values, weights, scales_);
  for (double& scale : scales_) scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
  dense_->clear();
  dense_->add(pattern_, values, weights, scales_);
  double least = 1;
  for (Index j = 0; j < length(scales_); ++j) {
    if (const double pivot = std::abs(dense_->r(j, j)); pivot > zero)
      least = std::min(least, pivot);
  }
  return least;
}

void RowQr::solve(Span v) {
  for (Index j = 0; j < length(v); ++j) v[j] *= scales_[j];
  if (dense_) {
    dense_->solve(v);
  } else {
    sparse_->solve_semi_normal(v);
  }
  for (Index j = 0; j < length(v); ++j) v[j] *= scales_[j];
}

}  // namespace keel
