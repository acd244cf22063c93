#include "linalg/krylov/projected_kkt.hpp"

#include <array>

#include "linalg/noise.hpp"

namespace keel {
namespace {

// The relative error of a projection. Without a preconditioner its estimate can be far too low.
constexpr double kPreconditionedAccuracy = 1e-3;
constexpr double kPlainAccuracy = 1e-8;
constexpr double kTightening = 1e-3;
constexpr double kBestAccuracy = 1e-13;

// A long run of CG means an ill-conditioned H, which the errors of the projections could keep from
// converging. So they fall by this factor with each iteration.
constexpr double kAccuracyDecay = 0.9;

// The most that CG may leave of its residual. Without a preconditioner the problem is likely to be
// ill-conditioned, and the kept directions make further iterations cheap.
constexpr double kPreconditionedForcing = 0.1;
constexpr double kPlainForcing = 1e-3;

// A curvature below this share of a direction's squared norm counts as none.
constexpr double kFlat = 1e-10;

// A shift must outweigh the negative curvature that was seen by this factor.
constexpr double kShiftMargin = 1.5;

// With many more rows than variables, S is Q plus a matrix of low rank. CG is then faster with a
// diagonal preconditioner that is nearly Q, and takes only this share of the rest.
constexpr double kTallRatio = 1.5;
constexpr double kTallRowShare = 1e-6;

// The relative error of a step of least norm that is only a correction.
constexpr double kCorrectionAccuracy = 1e-2;

// Random products that estimate the diagonal of J M^-1 J'.
constexpr int kProbes = 3;

// Q is at least this share of that diagonal, or rounding errors would drive dy on dependent rows.
constexpr double kLeastRegularization = 1e-14;

// gamma is the least curvature of H that CG saw for the last matrix. Where H has none, a share of
// the barrier's stands in. It stays above kLeastGamma, and grows at most by kGammaGrowth.
constexpr double kBarrierShare = 1e-3;
constexpr double kLeastGamma = 1e-8;
constexpr double kGammaGrowth = 10;

}  // namespace

ProjectedKkt::ProjectedKkt(KktOperator& matrix, Index n, Index m, const Reducer& reducer)
    : matrix_(matrix),
      n_(n),
      m_(m),
      reducer_(reducer),
      projection_(n, m, reducer),
      weights_(n + m),
      rows_(m),
      residual_(n + m),
      direction_(n + m),
      product_(n + m),
      spare_(m),
      unused_(m) {}

void ProjectedKkt::reset(bool slacks) {
  projection_.reserve();
  first_index_ = reducer_.offset(n_);
  std::array<double, 2> sizes{1.0 * n_, 1.0 * m_};
  reducer_.sum(sizes);
  most_iterations_ = most_krylov_iterations(sizes[0]);
  row_share_ = sizes[1] > kTallRatio * sizes[0] ? kTallRowShare : 1;
  sizes_rows_ = slacks || !matrix_.preconditioned();
  accuracy_ = matrix_.preconditioned() ? kPreconditionedAccuracy : kPlainAccuracy;
  next_gamma_ = 1;
}

void ProjectedKkt::tighten() { accuracy_ = std::max(kTightening * accuracy_, kBestAccuracy); }

void ProjectedKkt::prepare(View primal_diagonal, View dual_diagonal) {
  primal_diagonal_ = primal_diagonal;
  gamma_ = next_gamma_;
  for (Index j = 0; j < n_; ++j) weights_[j] = gamma_ + primal_diagonal[j];
  copy(dual_diagonal, Span(weights_).last(m_));
  if (sizes_rows_) estimate_rows();
  if (!matrix_.preconditioned()) axpy(kLeastRegularization, rows_, Span(weights_).last(m_));
  projection_.begin(*this, weights_);
  iterations_ = 0;
}

void ProjectedKkt::estimate_rows() {
  const Span probe = Span(direction_).first(n_);
  fill(rows_, 0);
  for (int k = 0; k < kProbes; ++k) {
    for (Index j = 0; j < n_; ++j) probe[j] = noise(first_index_ + j, k) / std::sqrt(weights_[j]);
    matrix_.multiply(probe, spare_);
    for (Index i = 0; i < m_; ++i) rows_[i] += spare_[i] * spare_[i] / kProbes;
  }
}

// With t the share of J M^-1 J' in a row's diagonal entry s, this is gamma t (J J')^-1 t plus
// (1 - t) / s: the model's preconditioner on equations and active rows, and 1 / s on inactive ones.
void ProjectedKkt::precondition(View v, Span out) {
  if (!sizes_rows_) return matrix_.precondition(v, out);
  const auto diagonal = [&](Index i) { return rows_[i] + weights_[n_ + i]; };
  if (!matrix_.preconditioned()) {
    for (Index i = 0; i < m_; ++i) out[i] = v[i] / (row_share_ * rows_[i] + weights_[n_ + i]);
    return;
  }
  for (Index i = 0; i < m_; ++i) spare_[i] = rows_[i] / diagonal(i) * v[i];
  matrix_.precondition(spare_, out);
  for (Index i = 0; i < m_; ++i)
    out[i] = (gamma_ * rows_[i] * out[i] + weights_[n_ + i] / diagonal(i) * v[i]) / diagonal(i);
}

// The system minimizes g'dx + (dx'(H + P + rho I) dx + a'Q a) / 2 subject to J dx - Q a = z.
// product_ takes the Hessian of that problem times v.
void ProjectedKkt::multiply_extended(View v, double rho) {
  matrix_.multiply_hessian(v.first(n_), Span(product_).first(n_));
  for (Index j = 0; j < n_; ++j) product_[j] += (primal_diagonal_[j] + rho) * v[j];
  for (Index k = n_; k < n_ + m_; ++k) product_[k] = weights_[k] * v[k];
}

ProjectedKkt::Outcome ProjectedKkt::solve(View g, View z, double rho, double forcing,
                                          double violation, Span step, Span dy) {
  forcing = std::min(forcing, matrix_.preconditioned() ? kPreconditionedForcing : kPlainForcing);
  fill(step, 0);
  if (std::isnan(projection_.project(z, {accuracy_}, step, unused_))) return failure();
  multiply_extended(step, rho);
  axpy(1, g, product_);
  for (Index k = 0; k < n_ + m_; ++k) residual_[k] = -product_[k] / weights_[k];
  fill(dy, 0);
  const Outcome outcome = minimize(rho, forcing, step, dy);
  if (outcome != Outcome::kSolved) return outcome;

  // The errors of the projections have added up in the second block row.
  const ProjectionStop stop{accuracy_, forcing * violation, accuracy_ * accuracy_};
  return std::isnan(projection_.project(z, stop, step, unused_)) ? failure() : outcome;
}

// Each projection overwrites the residual, so that what is left of it stays small.
ProjectedKkt::Outcome ProjectedKkt::minimize(double rho, double forcing, Span step, Span dy) {
  double norm = projection_.project({}, {accuracy_}, residual_, dy);
  const double target = forcing * norm;
  double accuracy = accuracy_;
  double least = kInfinity;  // curvature along a direction
  copy(residual_, direction_);
  for (std::int64_t k = 0; norm > target && k < most_iterations_; ++k) {
    ++iterations_;
    multiply_extended(direction_, rho);
    const View dx = View(direction_).first(n_);
    std::array<double, 5> sums{dot(direction_, product_), dot(dx, dx)};
    for (Index j = 0; j < n_ + m_; ++j) {
      sums[2] += direction_[j] * weights_[j] * residual_[j];
      sums[4] += direction_[j] * weights_[j] * direction_[j];
    }
    for (Index j = 0; j < n_; ++j) sums[3] += dx[j] * (product_[j] - primal_diagonal_[j] * dx[j]);
    reducer_.sum(sums);
    const auto [curvature, squared_length, descent, own, squared_norm] = sums;
    if (!all_finite(sums)) return Outcome::kOverflow;
    if (!(curvature > kFlat * squared_norm)) {
      least_shift_ = kShiftMargin * (curvature < 0 ? rho - curvature / squared_length : rho);
      return Outcome::kNotConvex;
    }
    least = std::min(least, (std::abs(own) + kBarrierShare * curvature) / squared_length);

    const double length = descent / curvature;
    axpy(length, direction_, step);
    for (Index j = 0; j < n_ + m_; ++j) residual_[j] -= length * product_[j] / weights_[j];
    const double last = norm;
    accuracy = std::max(kAccuracyDecay * accuracy, std::min(accuracy_, kPlainAccuracy));
    norm = projection_.project({}, {accuracy}, residual_, dy);
    combine(residual_, norm * norm / (last * last), direction_, direction_);
  }
  if (least < kInfinity)
    next_gamma_ = std::max(kLeastGamma, std::min(least, kGammaGrowth * gamma_));
  return std::isnan(norm) ? failure() : Outcome::kSolved;
}

ProjectedKkt::Outcome ProjectedKkt::failure() const {
  return projection_.indefinite() ? Outcome::kIndefinitePreconditioner : Outcome::kOverflow;
}

bool ProjectedKkt::least_norm(View z, Span step) {
  fill(step, 0);
  const double accuracy = matrix_.preconditioned() ? kCorrectionAccuracy : accuracy_;
  return !std::isnan(projection_.project(z, {accuracy}, step, unused_));
}

}  // namespace keel
