// A dense symmetric matrix, part of which is eliminated with 1 by 1 and 2 by 2 pivots under the
// threshold test of Duff and Reid (1983).
#pragma once

#include "linalg/kkt/buffer.hpp"
#include "linalg/kkt/dense_kernels.hpp"
#include "linalg/kkt/pivoting.hpp"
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

  std::size_t stride() const { return stride_; }

  // Eliminates the first `candidates` rows, but for at most `most_delayed` that have no stable
  // pivot, and moves them to the top. The rest becomes their Schur complement.
  void eliminate(Index candidates, Index most_delayed, const Pivoting& pivoting, Means means);

  Index eliminated() const { return done_; }
  Index negative_pivots() const { return negatives_; }
  Index doubtful_pivots() const { return doubtful_; }
  Index null_pivots() const { return nulls_; }

  // Appends entries (k, k) and (k + 1, k) of the inverse of D for each pivot k, then L packed.
  void store_factor(Stack<double>& out);
  void store_complement(Stack<double>& out);  // its lower triangle, packed

  static std::size_t triangle(std::size_t size) { return size * (size + 1) / 2; }
  static std::size_t factor_entries(Index size, Index eliminated) {
    return triangle(size) - triangle(size - eliminated) + eliminated;
  }

 private:
  void take_stable_pivots(Index candidates, double threshold, Means means);
  bool try_pivot(Index candidates, double threshold);
  bool try_with_partner(Index partner, double own_quality, double threshold);
  double* load_partner(Index j);
  double largest_off_pivot(const double* v, Index partner) const;
  void interchange(Index a, Index b, Index loaded);
  void take_null();
  void take_enlarged();
  void take_single();
  void take_pair();
  void flush(Means means);

  // Columns of W = L D: those of the pending pivots, then of the candidates being tried.
  double* loaded(Index slot) { return products_.data() + (done_ - flushed_ + slot) * stride_; }
  Panel pending() { return {column(flushed_), products_.data(), stride_, done_ - flushed_}; }

  const ScaledKkt& matrix_;
  std::span<Index> rows_;
  Index size_ = 0;
  std::size_t stride_ = 0;
  double doubt_ = 0;
  Index done_ = 0;
  Index flushed_ = 0;  // pivots whose update has reached the other columns
  Index negatives_ = 0;
  Index doubtful_ = 0;
  Index nulls_ = 0;
  Buffer<double> entries_;
  Buffer<double> products_;
  Buffer<double> inverses_;
};

}  // namespace keel
