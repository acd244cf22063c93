// The low-rank term of K, by the Sherman-Morrison-Woodbury formula: for S = diag(+-1),
//
//     (A + U S U')^-1 = A^-1 - W (S + U'W)^-1 U' A^-1,   W = A^-1 U.
#pragma once

#include "linalg/kkt/buffer.hpp"
#include "linalg/kkt/scaled_kkt.hpp"

namespace keel {

class Woodbury {
 public:
  // Takes U, in the rows and scales of `matrix`. Allocates only when the rank outgrows its room.
  void set_term(const ScaledKkt& matrix, const LowRank& term);

  // To be called after each factorization of A. solve(v) sets v = A^-1 v.
  template <class Solve>
  void prepare(Solve solve) {
    for (std::size_t k = 0; k < rank_; ++k) {
      copy(column(k), solved(k));
      solve(solved(k));
    }
    factor_capacitance();
  }

  void add_product(View v, Span out);  // out += U S U' v
  void correct(Span v);                // turns A^-1 b into (A + U S U')^-1 b

 private:
  void factor_capacitance();
  Span column(std::size_t k) { return {vectors_.data() + 2 * k * order_, order_}; }
  Span solved(std::size_t k) { return {vectors_.data() + (2 * k + 1) * order_, order_}; }
  // Row k of S + U'W, then of its LU factors.
  Span row(std::size_t k) { return {small_.data() + (k + 2) * rank_, rank_}; }
  Span signs() { return {small_.data(), rank_}; }
  Span weights() { return {small_.data() + rank_, rank_}; }

  std::size_t order_ = 0;
  std::size_t rank_ = 0;
  Buffer<double> vectors_;
  Buffer<double> small_;
  Buffer<std::size_t> row_order_;
};

}  // namespace keel
