#include "methods/regsqp/krylov/search.hpp"

#include <array>

#include "model/row_noise.hpp"
#include "subproblem/barrier/newton.hpp"
#include "subproblem/merit/backtracking.hpp"

namespace keel {
namespace {

// No step moves a variable by more than this multiple of its size. A shifted Hessian earns less
// trust, and gets the square root.
constexpr double kLongestMove = 10;

// Second-order corrections go on while each lowers the violation, up to so many.
constexpr int kMostCorrections = 4;

// A scaled violation, or a relative rise of f, that may be noise in the model.
constexpr double kNoise = 1e-9;

}  // namespace

KrylovSearch::KrylovSearch(Model& model, const Reducer& reducer, const Monitor& monitor,
                           BarrierPoint& point, KrylovStep& step)
    : model_(model),
      reducer_(reducer),
      monitor_(monitor),
      point_(point),
      step_(step),
      room_(model.n() + model.m()) {}

double KrylovSearch::search(Iterate& w, Direction& d, double mu) {
  mu_ = mu;
  if (model_.offers().preconditioner && d.primal_limit < 1 && take_clipped(w, d)) return 1;
  const double size = set_line(w, d);
  const bool infeasible = line_.violation > filter_.small_violation();
  const double shortest = std::max(
      kEpsilon / size, (infeasible ? kShortStep * kShortStep : kNoise) / std::max(1.0, size));
  const double longest = step_.rho() == 0 ? kLongestMove : std::sqrt(kLongestMove);
  const double whole = d.primal_limit;
  double alpha = std::min(whole, longest / size);
  do {
    trial_ = point_.try_step(w, d, alpha, mu);
    const double change = trial_.change;
    if (change < kInfinity) {
      if (take_if_better(w, d, alpha)) return alpha;
      if (alpha == whole && take_for_its_residual(w, d, alpha, size)) return alpha;
      if (const double corrected = take_corrected(w, d, alpha); corrected > 0) return corrected;
    }
    const bool smooth = -line_.slope > line_.price && change < kInfinity;
    alpha = smooth ? shorter_step(alpha, line_.slope, change) : alpha / 2;
  } while (alpha >= shortest);
  return 0;
}

// On a fine mesh some entry of the control always overshoots its bound, and would shorten the step
// of all. So each entry and each z first gets its own limit. False, with d as it was, if that
// fails.
bool KrylovSearch::take_clipped(Iterate& w, Direction& d) {
  const double most = InteriorNewton::kLeastFraction;
  copy(d.v, room_);
  const auto sides = point_.barrier().sides();
  for (Index k = 0; k < length(sides); ++k) {
    const Barrier::Side& side = sides[k];
    double& move = d.v[side.index];
    move = side.sign * std::max(side.sign * move, -most * side.gap);
    d.z[k] = std::max(d.z[k], -most * side.z);
  }
  d.dual_limit = 1;
  if (set_line(w, d) <= kLongestMove) {
    trial_ = point_.try_step(w, d, 1, mu_);
    if (take_if_better(w, d, 1)) return true;
  }
  copy(room_, d.v);
  step_.complete(d);
  return false;
}

// Returns the largest entry of d, relative to max(1, |v|) in the scaled units.
double KrylovSearch::set_line(const Iterate& w, const Direction& d) {
  const View r = point_.residual();
  std::array<double, 2> sums{dot(w.g, d.v) + mu_ * point_.barrier().slope(d.v)};
  for (Index i = 0; i < length(r); ++i) sums[1] += std::abs((w.y[i] + d.y[i]) * r[i]);
  reducer_.sum(sums);
  line_ = {.violation = point_.totals().violation,
           .slope = sums[0],
           .price = sums[1],
           .rounding = rounding_of(std::abs(w.f) + mu_ * point_.totals().sides)};
  double size = 0;
  for (Index k = 0; k < length(d.v); ++k)
    size = std::max(size, std::abs(d.v[k]) / std::max(1.0, std::abs(point_.v()[k])));
  return reducer_.max(size);
}

bool KrylovSearch::take_if_better(Iterate& w, const Direction& d, double alpha) {
  const Filter::Verdict verdict = filter_.judge(line_, {alpha, trial_.violation, trial_.change});
  if (verdict == Filter::Verdict::kRejected || !point_.complete_trial(w, d, alpha)) return false;
  filter_.record(verdict, trial_.violation);
  take(w, d);
  return true;
}

// Near a solution, rounding can hide the last changes of the objective and the violation. The
// optimality error must then fall instead, unless the step is too short to be judged at all.
bool KrylovSearch::take_for_its_residual(Iterate& w, const Direction& d, double alpha,
                                         double size) {
  const RowNoise noise = estimate_row_noise(model_, reducer_, w, Span(room_).first(model_.n()),
                                            Span(room_).last(model_.m()));
  if (trial_.change > noise.lagrangian + kNoise * std::abs(w.f) + kNoise * kShortStep ||
      trial_.violation > std::max({line_.violation, noise.violation, kNoise}) ||
      !point_.complete_trial(w, d, alpha)) {
    return false;
  }
  const bool falls =
      monitor_.measure(point_.trial()).scaled_error < monitor_.current().scaled_error;
  if (!falls && size > 1e3 * kEpsilon) return false;
  take(w, d);
  return true;
}

// For a trial point that the curvature of the rows has spoilt. Returns the length taken, or zero
// with d as it was.
double KrylovSearch::take_corrected(Iterate& w, Direction& d, double alpha) {
  if (trial_.violation <= line_.violation) return 0;
  copy(d.v, room_);
  double length = alpha;
  for (int count = 0; count < kMostCorrections && step_.correct(length, d); ++count) {
    length = std::min(alpha, d.primal_limit);
    if (length < alpha / 3) break;
    const double last = trial_.violation;
    trial_ = point_.try_step(w, d, length, mu_);
    if (!(trial_.violation < 0.9 * last)) break;
    if (take_if_better(w, d, length)) return length;
  }
  copy(room_, d.v);
  step_.complete(d);
  return 0;
}

void KrylovSearch::take(Iterate& w, const Direction& d) {
  step_.learn(w, point_.trial());
  point_.accept(w, d, mu_);
}

}  // namespace keel
