// The covariance of a fit, up to the residuals' variance:
//
//     C = Z (Z'A'WAZ)^-1 Z',      where the columns of Z span the null space of the active bounds.
//
// With M = Q R from design_matrix.hpp, that is R^-1 (I - P) R^-T, where P projects on the range of
// R^-T J'. A'WA is never formed. If M has dependent columns, the variables that its null vectors
// move are *undetermined*. The others have the same covariance whichever columns are left out.
#pragma once

#include "analysis/fit/design_matrix.hpp"
#include "linalg/kkt.hpp"
#include "linalg/qr.hpp"

namespace keel {

class Covariance {
 public:
  // The problem and the context must outlive this object.
  Covariance(const Problem& problem, UserModel& model, const Outcome& outcome,
             const FittedPoint& fit, Context& context);

  // The residuals of positive weight, less the directions that they determine.
  std::int64_t degrees_of_freedom() const { return degrees_of_freedom_; }

  // sum W r^2 over the degrees of freedom; NaN if there are none.
  double estimated_variance() const { return variance_; }

  // The option residual_variance, or else the estimate. Throws an Error if there is neither.
  double variance() const;

  bool undetermined(Index j) const { return undetermined_[j] != 0; }
  Index undetermined_count() const;
  std::string describe_undetermined() const;

  // Each costs one solve for each variable. An undetermined variable has an infinite variance, and
  // NaN for its covariances.
  void covariance(std::span<const Index> variables, Span matrix);
  void standard_errors(std::span<const Index> variables, Span errors);
  void correlations(std::span<const Index> variables, Span matrix);

 private:
  Index rank() const { return qr_.pattern.rows; }
  void find_undetermined(double threshold);
  void make_projector(const DesignMatrix& design, std::span<const Index> rows);
  void make_kkt(const DesignMatrix& design, std::span<const Index> rows);
  void solve_transposed(Span v) const;
  void solve(Span v) const;
  void project_out(Span v) const;
  View column(Index j);
  void unscaled(std::span<const Index> variables, Span matrix);

  const Problem& problem_;
  Context& context_;
  Vector scales_;
  RankRevealingQr qr_;
  std::vector<Index> place_;  // of each variable among the columns of R
  std::vector<char> undetermined_;
  std::int64_t degrees_of_freedom_ = 0;
  double variance_ = kNaN;

  // Few constraints give P an orthonormal basis. Many are kept sparse, in an augmented system.
  std::vector<Vector> basis_;
  Pattern diagonal_;
  Triplets rows_;
  std::unique_ptr<KktSolver> kkt_;
  Vector column_;
};

}  // namespace keel
