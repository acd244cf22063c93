#include "linalg/suitesparse/spqr_kernels.hpp"

namespace keel {
namespace {

// Calls visit(variable, constraint, p) for each entry p of A's strict lower triangle that is in J.
template <class Visit>
void for_each_jacobian_entry(const ScaledKkt& matrix, Visit visit) {
  const Pattern& lower = matrix.lower();
  for (Index j = 0; j < matrix.order(); ++j) {
    for (Index p = lower.starts[j]; p < lower.starts[j + 1]; ++p) {
      const Index i = lower.indices[p];
      if (matrix.is_constraint(i)) visit(j, i, p);
      if (matrix.is_constraint(j)) visit(i, j, p);
    }
  }
}

}  // namespace

SpqrLeastSquares::SpqrLeastSquares(const ScaledKkt& matrix, FactorControl& control)
    : matrix_(matrix),
      control_(control),
      qr_(stacked_pattern()),
      inverses_(matrix.order()),
      part_(matrix.order()),
      product_(matrix.order()),
      multipliers_(matrix.constraints()) {}

// B has the rows of A. Also sets constraints_ and slots_.
Pattern SpqrLeastSquares::stacked_pattern() {
  std::vector<Index> column_of(matrix_.order());
  for (Index k = 0; k < matrix_.order(); ++k) {
    column_of[k] = length(constraints_);
    if (matrix_.is_constraint(k)) constraints_.push_back(k);
  }
  std::vector<Index> rows;
  std::vector<Index> columns;
  const auto add = [&](Index row, Index constraint, Index /*p*/) {
    rows.push_back(row);
    columns.push_back(column_of[constraint]);
  };
  for_each_jacobian_entry(matrix_, add);
  for (const Index k : constraints_) add(k, k, 0);
  return Pattern::from_triplets(matrix_.order(), length(constraints_), rows, columns, slots_);
}

void SpqrLeastSquares::factor(double shift) {
  control_.count(Kernel::kSpqrLeastSquares);
  const Span roots = part_;
  for (Index k = 0; k < matrix_.order(); ++k) {
    inverses_[k] = matrix_.is_constraint(k) ? 0 : 1 / matrix_.shifted_diagonal(k, shift);
    roots[k] = std::sqrt(inverses_[k]);
  }
  const Span values = qr_.values();
  auto slot = slots_.begin();
  for_each_jacobian_entry(matrix_, [&](Index variable, Index /*constraint*/, Index p) {
    values[*slot++] = roots[variable] * matrix_.values()[p];
  });
  for (const Index k : constraints_) {
    values[*slot++] = std::sqrt(-matrix_.shifted_diagonal(k, shift));
  }
  qr_.factor();
}

// For v = (w, z): (J D^-1 J' + Q) q = J D^-1 w - z, and then D p = w - J'q.
void SpqrLeastSquares::solve(Span v) {
  for (Index k = 0; k < length(v); ++k) part_[k] = inverses_[k] * v[k];
  matrix_.multiply(part_, product_);
  for (Index i = 0; i < length(constraints_); ++i) {
    multipliers_[i] = product_[constraints_[i]] - v[constraints_[i]];
  }
  qr_.solve_semi_normal(multipliers_);

  fill(part_, 0);
  for (Index i = 0; i < length(constraints_); ++i) part_[constraints_[i]] = multipliers_[i];
  matrix_.multiply(part_, product_);
  for (Index k = 0; k < length(v); ++k) v[k] = part_[k] + inverses_[k] * (v[k] - product_[k]);
}

void SpqrSquare::factor(double shift) {
  control_.count(Kernel::kSpqrSquare);
  whole_.gather(shift, qr_.values());
  qr_.factor();
}

}  // namespace keel
