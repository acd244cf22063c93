#include "analysis/one_sided.hpp"

namespace keel {
namespace {

// A bound is crossed by more than this share of the step, each relative to the lengths.
constexpr double kCrossed = 1e-11;

// Each bound that is pressed on costs a solve and a vector. The lambda are found by Hildreth's
// method, which adjusts one at a time.
constexpr Index kMostPressed = 200;
constexpr int kMostSweeps = 20000;

double outward(const ListedBound& bound) { return bound.side == KEEL_UPPER_BOUND ? 1 : -1; }

class Pressing {
 public:
  Pressing(const Linearization& at, const BoundList& weak, Span row_changes)
      : at_(at), weak_(weak), row_changes_(row_changes) {}

  // Makes along() refer to this dx.
  void load(View step) {
    dx_ = step.first(at_.x.size());
    multiply(at_.pattern, at_.jacobian, dx_, row_changes_);
  }

  // a_k'dx, and the size that it is measured against.
  double along(Index k) const { return pick(k, dx_, row_changes_); }
  double size(Index k) const { return std::abs(pick(k, at_.lengths, at_.row_sizes)); }

  // The entry of bound k in one of two arrays, times its outward sign.
  double pick(Index k, View by_variable, View by_row) const {
    const View values = weak_[k].of_constraint ? by_row : by_variable;
    return values.empty() ? 0 : outward(weak_[k]) * values[weak_[k].index];
  }

  Vector response(Index k, ActiveKkt& kkt) const {
    Vector v(at_.x.size() + at_.c.size());
    const Span force = Span(v).first(at_.x.size());
    const Span weights = Span(v).last(at_.c.size());
    (weak_[k].of_constraint ? weights : force)[weak_[k].index] = outward(weak_[k]);
    if (weak_[k].of_constraint) multiply_transposed(at_.pattern, at_.jacobian, weights, force);
    fill(weights, 0);
    kkt.solve(v);
    return v;
  }

 private:
  const Linearization& at_;
  const BoundList& weak_;
  Span row_changes_;
  View dx_;
};

struct Pressed {
  Index bound;
  Vector response;  // v
  Vector effects;   // a_k'v, for every weak bound k
  double lambda = 0;
};

[[noreturn]] void refuse_shift(const Linearization& at, const ListedBound& bound) {
  throw Error(KEEL_ERROR_ARGUMENT,
              text("no move of x was found that follows this shift and keeps the weakly active ",
                   "bounds, such as ", describe(at.problem, bound)));
}

}  // namespace

Combination press_on_weak_bounds(const Linearization& at, const BoundList& weak, ActiveKkt& kkt,
                                 View variable_shift, View constraint_shift, Span room, Span step) {
  if (weak.empty()) return {};
  Pressing bounds(at, weak, room);
  bounds.load(step);
  const auto shift = [&](Index k) { return bounds.pick(k, variable_shift, constraint_shift); };
  double move = 0;
  for (Index j = 0; j < length(at.x); ++j)
    move = std::max(move, at.lengths[j] > 0 ? std::abs(step[j]) / at.lengths[j] : 0);
  const auto slack = [&](Index k) {
    return kCrossed * (move * bounds.size(k) + std::abs(shift(k)));
  };
  bool crossed = false;
  for (Index k = 0; k < length(weak); ++k)
    crossed = crossed || bounds.along(k) - shift(k) > slack(k);
  if (!crossed) return {};

  Vector excess(weak.size());
  for (Index k = 0; k < length(weak); ++k) {
    excess[k] = bounds.along(k) - shift(k);
    if (bounds.size(k) > 0) move = std::max(move, std::abs(shift(k)) / bounds.size(k));
  }
  std::vector<Pressed> pressed;
  std::vector<Index> places(weak.size(), -1);
  for (int sweep = 0; crossed; ++sweep) {
    crossed = false;
    for (Index k = 0; k < length(weak); ++k) {
      const bool pushing = places[k] >= 0 && pressed[places[k]].lambda > 0;
      if ((pushing ? std::abs(excess[k]) : excess[k]) <= slack(k)) continue;
      crossed = true;
      if (sweep == kMostSweeps || (places[k] < 0 && length(pressed) == kMostPressed))
        refuse_shift(at, weak[k]);
      if (places[k] < 0) {
        places[k] = length(pressed);
        Pressed& added = pressed.emplace_back();
        added.bound = k;
        added.response = bounds.response(k, kkt);
        bounds.load(added.response);
        for (Index other = 0; other < length(weak); ++other)
          added.effects.push_back(bounds.along(other));
      }
      Pressed& one = pressed[places[k]];

      // The active constraints alone may decide this bound's value, so that no force moves it.
      if (!(one.effects[k] > 0)) refuse_shift(at, weak[k]);
      const double change = std::max(excess[k] / one.effects[k], -one.lambda);
      one.lambda += change;
      axpy(-change, one.effects, excess);
    }
  }

  Combination forces;
  for (const Pressed& one : pressed) {
    const ListedBound& bound = weak[one.bound];
    axpy(-one.lambda, one.response, step);
    if (bound.of_constraint) {
      step[at.x.size() + bound.index] += outward(bound) * one.lambda;
    } else {
      forces.push_back({bound.index, outward(bound) * one.lambda});
    }
  }
  return forces;
}

}  // namespace keel
