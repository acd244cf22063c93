#include "linalg/lbfgs.hpp"

#include <array>

namespace keel {
namespace {

// Powell's damping keeps s't at least this share of s'Bs.
constexpr double kDamping = 0.2;

constexpr double kSmallestSigma = 1e-10;
constexpr double kLargestSigma = 1e12;

Span column(Vector& matrix, Index n, Index k) {
  return Span(matrix).subspan(static_cast<std::size_t>(n) * k, n);
}

}  // namespace

Lbfgs::Lbfgs(Index n, const Reducer& reducer) : n_(n), reducer_(reducer) {}

void Lbfgs::reset(Index memory, double sigma) {
  memory_ = memory;
  pairs_ = 0;
  sigma_ = sigma;
  steps_.resize(static_cast<std::size_t>(n_) * memory);
  columns_.resize(2 * steps_.size());
  product_.resize(n_);
  dots_.resize(2 * static_cast<std::size_t>(memory));
  signs_.resize(dots_.size());
  for (std::size_t k = 0; k < signs_.size(); ++k) signs_[k] = k % 2 == 0 ? 1 : -1;
}

Symmetric Lbfgs::matrix() const {
  const std::size_t rank = 2 * static_cast<std::size_t>(pairs_);
  return {{}, sigma_, {View(columns_).first(rank * n_), View(signs_).first(rank)}};
}

void Lbfgs::multiply(View v, Span out) const {
  const std::size_t n = n_;
  const Span dots = Span(dots_).first(2 * static_cast<std::size_t>(pairs_));
  for (std::size_t k = 0; k < dots.size(); ++k) dots[k] = dot(View(columns_).subspan(k * n, n), v);
  if (!dots.empty()) reducer_.sum(dots);
  for (std::size_t j = 0; j < n; ++j) out[j] = sigma_ * v[j];
  for (std::size_t k = 0; k < dots.size(); ++k) {
    axpy(signs_[k] * dots[k], View(columns_).subspan(k * n, n), out);
  }
}

void Lbfgs::update(View s, View t) {
  multiply(s, product_);
  std::array<double, 3> dots = {dot(s, s), dot(s, t), dot(s, product_)};
  reducer_.sum(dots);
  auto [ss, st, sbs] = dots;
  if (!(ss > 0 && sbs > 0 && std::isfinite(sbs + st))) return;

  // The first pair sets the scale, so the arbitrary B = I has no say in damping it.
  const bool damped = pairs_ == 0 ? st <= 0 : st < kDamping * sbs;
  const double share = damped ? (1 - kDamping) * sbs / (sbs - st) : 1;
  if (damped) st = kDamping * sbs;

  if (pairs_ == memory_) drop_oldest();
  copy(s, column(steps_, n_, pairs_));
  const Span change = column(columns_, n_, 2 * pairs_);
  const double root = std::sqrt(st);
  for (Index j = 0; j < n_; ++j) change[j] = (share * t[j] + (1 - share) * product_[j]) / root;
  ++pairs_;
  sigma_ = project(st / ss, kSmallestSigma, kLargestSigma);
  rebuild();
}

void Lbfgs::drop_oldest() {
  std::copy(steps_.begin() + n_, steps_.end(), steps_.begin());
  std::copy(columns_.begin() + 2 * static_cast<std::ptrdiff_t>(n_), columns_.end(),
            columns_.begin());
  --pairs_;
}

// The columns B_k s_k depend on sigma and on all earlier pairs.
void Lbfgs::rebuild() {
  const Index count = pairs_;
  for (pairs_ = 0; pairs_ < count; ++pairs_) {
    const View s = column(steps_, n_, pairs_);
    const Span product = column(columns_, n_, 2 * pairs_ + 1);
    multiply(s, product);
    const double curvature = reducer_.dot(s, product);

    // Rounding can cancel the curvature; B is then left larger, and so still positive definite.
    scale(curvature > 0 ? 1 / std::sqrt(curvature) : 0, product);
  }
}

}  // namespace keel
