#include "linalg/krylov/projection.hpp"

#include <array>

namespace keel {
namespace {

// The kept directions hold this many numbers over all ranks, or are kLeastCapacity if that is more.
constexpr double kBudget = 1 << 19;
constexpr double kLeastCapacity = 10;

// An orthogonalization is repeated if it leaves less than this share of a direction's squared norm,
constexpr double kRepeat = 1e-4;

// and what is below this share of a squared norm is rounding error.
constexpr double kNoise = 1e-28;

}  // namespace

Projection::Projection(Index n, Index m, const Reducer& reducer)
    : n_(n), m_(m), reducer_(reducer), weighted_(n + m), residual_(m) {}

void Projection::reserve() {
  if (most_iterations_ > 0) return;
  std::array<double, 2> sizes{1.0 * n_, 1.0 * m_};
  reducer_.sum(sizes);
  const auto [n, m] = sizes;
  capacity_ = static_cast<Index>(std::min(m, std::max(kLeastCapacity, kBudget / (n + m + 1))));
  reducer_.together([&] {
    directions_.reserve(weighted_.size() * (capacity_ + 2));
    dots_.resize(capacity_ + 3);
  });
  most_iterations_ = most_krylov_iterations(m);
}

void Projection::begin(KrylovOperator& matrix, View weights) {
  matrix_ = &matrix;
  weights_ = weights;
  kept_ = 0;
  iterations_ = 0;
  longest_step_ = 0;
}

// Room that no solve has needed is never touched.
Span Projection::direction(Index k) {
  const std::size_t size = weighted_.size();
  if (directions_.size() < (k + 1) * size) directions_.resize((k + 1) * size);
  return Span(directions_).subspan(k * size, size);
}

void Projection::weigh(View v) {
  for (std::size_t k = 0; k < v.size(); ++k) weighted_[k] = weights_[k] * v[k];
}

double Projection::project(View z, const ProjectionStop& stop, Span point, Span q) {
  if (capacity_ == 0) {
    weigh(point);
    return std::sqrt(reducer_.dot(point, weighted_));
  }
  use_kept_directions(z, point, q);
  Index count = kept_;  // the directions that the next must be orthogonal to
  double floor = 0;
  for (std::int64_t k = 0;; ++k) {
    find_residual(z, point);
    const Span w = direction(count);
    const Span p = w.last(m_);
    matrix_->precondition(residual_, p);
    weigh(point);
    std::array sums{dot(residual_, p), dot(residual_, residual_), dot(point, weighted_)};
    reducer_.sum(sums);
    const auto [rp, rr, squared_norm] = sums;
    indefinite_ = rp < 0;
    if (indefinite_ || !all_finite(sums)) return kNaN;

    const double relative = rr > stop.residual * stop.residual ? stop.tightest : stop.relative;
    floor = std::max(floor, kNoise * rp);
    const bool near = longest_step_ > 0 && longest_step_ * rp <= relative * relative * squared_norm;
    if (near || rp <= floor || k == most_iterations_) return std::sqrt(squared_norm);

    ++iterations_;
    matrix_->multiply_transposed(p, w.first(n_));
    for (Index j = 0; j < n_; ++j) w[j] /= weights_[j];
    scale(-1, p);
    std::array<double, 2> parts{};  // w'w and p'r
    for (int pass = 0; pass < 2; ++pass) {
      orthogonalize(count, w);
      const double before = dots_[count];
      weigh(w);
      parts = {dot(w, weighted_), -dot(p, residual_)};
      reducer_.sum(parts);
      if (!(parts[0] > kNoise * before)) return std::sqrt(squared_norm);
      if (parts[0] > kRepeat * before) break;
    }
    // In exact arithmetic p'r has not changed. If it has, the residual is made of rounding errors.
    if (std::abs(parts[1] - rp) > rp / 2) return std::sqrt(squared_norm);

    longest_step_ = std::max(longest_step_, rp / parts[0]);
    move(parts[1] / parts[0], w, point, q);
    scale(1 / std::sqrt(parts[0]), w);
    if (count > capacity_) copy(w, direction(capacity_));
    count = std::min(count, capacity_) + 1;
    kept_ = std::min(count, capacity_);
  }
}

// The move along a unit direction (t, -p) is p'(J u - D a - z) = t'M u - p'D a - p'z.
void Projection::use_kept_directions(View z, Span point, Span q) {
  if (kept_ == 0) return;
  weigh(point);
  axpy(1, z, Span(weighted_).last(m_));
  for (Index k = 0; k < kept_; ++k) dots_[k] = dot(direction(k), weighted_);
  reducer_.sum(Span(dots_).first(kept_));
  for (Index k = 0; k < kept_; ++k) move(dots_[k], direction(k), point, q);
}

void Projection::find_residual(View z, View point) {
  matrix_->multiply(point.first(n_), residual_);
  for (Index i = 0; i < m_; ++i) residual_[i] -= weights_[n_ + i] * point[n_ + i];
  axpy(-1, z, residual_);
}

// Leaves the squared norm that w had in dots_[count].
void Projection::orthogonalize(Index count, Span w) {
  weigh(w);
  for (Index k = 0; k <= count; ++k) dots_[k] = dot(direction(k), weighted_);
  reducer_.sum(Span(dots_).first(count + 1));
  for (Index k = 0; k < count; ++k) axpy(-dots_[k], direction(k), w);
}

void Projection::move(double length, View w, Span point, Span q) const {
  axpy(-length, w, point);
  axpy(-length, w.last(m_), q);
}

}  // namespace keel
