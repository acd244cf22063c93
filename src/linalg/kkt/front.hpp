// A dense symmetric matrix, part of which is eliminated with 1 by 1 and 2 by 2 pivots under the
// threshold test of Duff and Reid (1983).
#pragma once

#include "linalg/kkt/buffer.hpp"
#include "linalg/kkt/dense_kernels.hpp"
#include "linalg/kkt/scaled_kkt.hpp"

namespace keel {

class Front {
 public:
  explicit Front(const ScaledKkt& matrix) : matrix_(matrix) {}

  void reserve(Index size);

  // Becomes the zero matrix on these rows of A. Pivoting permutes them in place.
  void start(std::span<Index> rows);

  // Only the lower triangle is kept.
  double* column(Index j) { return entries_.data() + j * stride_; }

  // Eliminates as many of the first `candidates` rows as can be with no entry of L above
  // 1 / threshold, and moves those to the top. The rest becomes their Schur complement.
  void eliminate(Index candidates, double threshold, WorkerPool* pool);

  Index eliminated() const { return done_; }
  Index negative_pivots() const { return negatives_; }
  Index null_pivots() const { return nulls_; }

  // Two numbers for each pivot k: entries (k, k) and (k + 1, k) of the inverse of D.
  const double* inverse_pivots() const { return inverses_.data(); }

 private:
  bool try_pivot(Index candidates, double threshold);
  bool try_with_partner(Index partner, double own_quality, double threshold);
  double* load(Index j, Index slot);
  double largest_off_pivot(const double* v, Index partner) const;
  void interchange(Index a, Index b, Index loaded);
  void take_null();
  void take_single();
  void take_pair();
  void flush(WorkerPool* pool);

  // Columns of W = L D: those of the pending pivots, then of the candidates being tried.
  double* loaded(Index slot) { return products_.data() + (done_ - flushed_ + slot) * stride_; }
  Panel pending() { return {column(flushed_), products_.data(), stride_, done_ - flushed_}; }

  const ScaledKkt& matrix_;
  std::span<Index> rows_;
  Index size_ = 0;
  std::size_t stride_ = 0;
  Index done_ = 0;
  Index flushed_ = 0;  // pivots whose update has reached the other columns
  Index negatives_ = 0;
  Index nulls_ = 0;
  Buffer<double> entries_;
  Buffer<double> products_;
  Buffer<double> inverses_;
};

}  // namespace keel
