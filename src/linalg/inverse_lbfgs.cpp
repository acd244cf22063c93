#include "linalg/inverse_lbfgs.hpp"

#include <array>

namespace keel {
namespace {

constexpr double kDamping = 0.2;  // Powell (1978)

// Rows handled at a time, so that the one vector all pairs meet stays in the nearest cache.
constexpr std::size_t kBlock = 1024;

}  // namespace

InverseLbfgs::InverseLbfgs(Index n, const Reducer& reducer) : n_(n), reducer_(reducer) {}

void InverseLbfgs::reset(Index memory, double gamma) {
  memory_ = memory;
  gamma_ = gamma;
  pairs_ = 0;
  oldest_ = 0;
  const auto room = static_cast<std::size_t>(memory);
  vectors_.resize(2 * room * n_);
  step_dot_change_.resize(room * room);
  change_dot_change_.resize(room * room);
  dots_.resize(2 * room);
  weights_.resize(2 * room);
}

Span InverseLbfgs::step(Index pair) {
  return Span(vectors_).subspan(2 * static_cast<std::size_t>(slot(pair)) * n_, n_);
}

Span InverseLbfgs::change(Index pair) {
  return Span(vectors_).subspan((2 * static_cast<std::size_t>(slot(pair)) + 1) * n_, n_);
}

Span InverseLbfgs::project_on_pairs(View v) {
  const Span dots = Span(dots_).first(2 * static_cast<std::size_t>(pairs_));
  fill(dots, 0);
  for (std::size_t from = 0; from < v.size(); from += kBlock) {
    const View block = v.subspan(from, std::min(kBlock, v.size() - from));
    for (Index i = 0, k = 0; i < pairs_; ++i) {
      dots[k++] += dot(block, step(i).subspan(from));
      dots[k++] += dot(block, change(i).subspan(from));
    }
  }
  if (pairs_ > 0) reducer_.sum(dots);
  return dots;
}

// Algorithm 7.4 of Nocedal and Wright (2006), on the weights of the pairs instead of on vectors.
void InverseLbfgs::two_loops() {
  const auto of_step = [](Vector& v, Index i) -> double& { return v[2 * std::size_t(i)]; };
  const auto of_change = [](Vector& v, Index i) -> double& { return v[2 * std::size_t(i) + 1]; };
  for (Index i = pairs_ - 1; i >= 0; --i) {
    double sum = of_step(dots_, i);
    for (Index j = i + 1; j < pairs_; ++j) sum -= of_step(weights_, j) * step_dot_change(i, j);
    of_step(weights_, i) = sum / step_dot_change(i, i);
    of_change(weights_, i) = -gamma_ * of_step(weights_, i);
  }
  for (Index i = 0; i < pairs_; ++i) {
    double sum = gamma_ * of_change(dots_, i);
    for (Index j = 0; j < pairs_; ++j) sum += of_change(weights_, j) * change_dot_change(i, j);
    for (Index j = 0; j < i; ++j) sum += of_step(weights_, j) * step_dot_change(j, i);
    of_step(weights_, i) -= sum / step_dot_change(i, i);
  }
}

void InverseLbfgs::multiply(View v, Span out) {
  project_on_pairs(v);
  two_loops();
  for (std::size_t from = 0; from < v.size(); from += kBlock) {
    const std::size_t end = std::min(from + kBlock, v.size());
    for (std::size_t r = from; r < end; ++r) out[r] = gamma_ * v[r];
    for (Index i = 0, k = 0; i < pairs_; ++i) {
      const View s = step(i);
      const View t = change(i);
      const double a = weights_[k++];
      const double b = weights_[k++];
      for (std::size_t r = from; r < end; ++r) out[r] += a * s[r] + b * t[r];
    }
  }
}

void InverseLbfgs::store(View s, View t) {
  if (pairs_ == memory_) {
    oldest_ = slot(1);
  } else {
    ++pairs_;
  }
  const Index last = pairs_ - 1;
  copy(s, step(last));
  copy(t, change(last));
  const Span dots = project_on_pairs(t);
  for (Index i = 0, k = 0; i < pairs_; ++i) {
    step_dot_change(i, last) = dots[k++];
    change_dot_change(i, last) = change_dot_change(last, i) = dots[k++];
  }
}

void InverseLbfgs::update(View s, Span t, View hs, bool may_grow) {
  std::array<double, 4> sums{dot(s, s), dot(s, t), dot(s, hs), dot(t, t)};
  reducer_.sum(sums);
  const auto [ss, st, shs, tt] = sums;
  if (!(shs > 0 && std::isfinite(ss + shs + tt))) return;

  const double least = may_grow ? kDamping * shs : shs;
  if (st < least) {
    const double theta = (shs - least) / (shs - st);
    scale(theta, t);
    axpy(1 - theta, hs, t);
  }
  store(s, t);

  // Not the usual s't / t't: most of t can lie across the constraints, where no step goes.
  const double gamma = ss / std::max(st, least);
  gamma_ = may_grow ? gamma : std::min(gamma, gamma_);
}

void InverseLbfgs::update_damping_step(Span s, View t, Span room) {
  multiply(t, room);
  std::array<double, 3> sums{dot(s, t), dot(t, room), dot(t, t)};
  reducer_.sum(sums);
  const auto [st, tbt, tt] = sums;
  if (!(tbt > 0 && std::isfinite(st + tbt + tt))) return;

  const double least = kDamping * tbt;
  if (st < least) {
    const double theta = (tbt - least) / (tbt - st);
    scale(theta, s);
    axpy(1 - theta, room, s);
  }
  store(s, t);
  gamma_ = std::max(st, least) / tt;
}

}  // namespace keel
