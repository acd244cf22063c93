// The one stored copy of K: permuted into elimination order and equilibrated, A = S K S.
//
// S holds powers of two, so scaling adds no rounding error, and no entry of A exceeds 2. A removed
// row has scale zero and a diagonal of 1 (variable) or -1 (constraint).
#pragma once

#include "linalg/kkt.hpp"

namespace keel {

class ScaledKkt {
 public:
  // order[k] is the row of K that becomes row k of A.
  ScaledKkt(const Pattern& hessian, const Pattern& jacobian, const Pattern& graph,
            std::span<const Index> order);

  // All of K but its low-rank term. False if an entry is not a number.
  bool assemble(const KktMatrix& matrix);

  Index order() const { return lower_.columns; }
  Index constraints() const { return jacobian_.rows; }
  bool is_constraint(Index k) const { return is_constraint_[k] != 0; }

  // The strict lower triangle, with sorted columns, and the diagonal.
  const Pattern& lower() const { return lower_; }
  View values() const { return values_; }
  View diagonal() const { return diagonal_; }

  // Entry (k, k) of A + shift diag(I, -I).
  double shifted_diagonal(Index k, double shift) const {
    return diagonal_[k] + (is_constraint(k) ? -shift : shift);
  }

  void multiply(View v, Span out) const;  // out = A v

  // Between the rows of K and those of A. A short `v` is padded with zeros.
  void scale_in(View v, Span out) const;
  void scale_out(View v, Span out) const;

 private:
  void place_entries(const Pattern& graph, std::span<const Index> order);
  void set_diagonal(const KktMatrix& matrix);
  void scale_variables(const KktMatrix& matrix);
  void scale_constraints(View jacobian);
  double scatter(const KktMatrix& matrix);

  const Pattern& hessian_;
  const Pattern& jacobian_;
  std::vector<Index> position_;        // of each row of K in A
  std::vector<Index> hessian_slots_;   // of each off-diagonal entry of H in values_
  std::vector<Index> jacobian_slots_;  // of each entry of J
  std::vector<std::uint8_t> is_constraint_;
  Pattern lower_;
  Vector values_;
  Vector diagonal_;
  Vector scales_;  // by row of K
};

}  // namespace keel
