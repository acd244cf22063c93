#include "transform/pairs/product_multipliers.hpp"

#include "transform/pairs/corners.hpp"

namespace keel::pairs {
namespace {

// The move off a corner, as a share of tol times the size of the variable, or of 1 if that is less.
constexpr double kMoveShare = 1e-4;

class Recovery {
 public:
  Recovery(const PairProblem& problem, const Layout& layout, const Result& derived,
           Result& original)
      : problem_(problem), layout_(layout), derived_(derived), original_(original) {}

  // Raises the multiplier of one constraint until no side of its terms has the wrong sign, as far
  // as the other sides are open. With a `move`, it first opens those that it needs.
  void raise(std::span<const Product> terms, double move) {
    double rise = 0;
    for (const Product& term : terms) {
      for (int k = 0; k < 2; ++k) {
        const Side side = layout_.pairs[term.pair][k];
        const Side other = layout_.pairs[term.pair][1 - k];
        if (force_on(side) >= 0 || problem_.gap(side, derived_.x.data()) > 0 ||
            !problem_.can_open(side))
          continue;
        if (move > 0 && -force_on(side) > least_force) open(other, move);
        const double least = move > 0 ? 0 : kHolding * derived_.typical[other.variable];
        if (gap(other) > least && (move == 0 || -force_on(side) > least_force))
          rise = std::max(rise, -force_on(side) / std::abs(term.coefficient * gap(other)));
      }
    }
    if (rise == 0 || !std::isfinite(rise)) return;
    original_.y[terms[0].row] += std::copysign(rise, terms[0].coefficient);
    for (const Product& term : terms) {
      const auto [a, b] = layout_.pairs[term.pair];
      add_force(a, rise * std::abs(term.coefficient) * gap(b));
      add_force(b, rise * std::abs(term.coefficient) * gap(a));
    }
  }

  double least_force = 0;  // a smaller one is not worth a move

 private:
  bool is_slack(Side side) const { return side.variable >= length(original_.x); }
  const Slack& slack(Side side) const {
    return layout_.slacks[side.variable - length(original_.x)];
  }

  double gap(Side side) const {
    return problem_.gap(side, (is_slack(side) ? derived_ : original_).x.data());
  }

  // The multiplier of a slack's bound is that of its row, up to the sign.
  double force_on(Side side) const {
    if (!is_slack(side)) return force(original_, side);
    return -side.sign() * slack(side).sign * original_.y[slack(side).row];
  }

  void add_force(Side side, double amount) {
    if (is_slack(side)) {
      original_.y[slack(side).row] -= side.sign() * slack(side).sign * amount;
    } else {
      original_.z[side.variable] -= side.sign() * amount;
    }
  }

  void open(Side side, double move) {
    if (is_slack(side) || !problem_.can_open(side)) return;
    const double bound = problem_.bound(side);
    const double distance = std::max(move * std::min(1.0, derived_.typical[side.variable]),
                                     kRoundingLevel * std::abs(bound));
    if (gap(side) < distance) original_.x[side.variable] = bound + side.sign() * distance;
  }

  const PairProblem& problem_;
  const Layout& layout_;
  const Result& derived_;
  Result& original_;
};

}  // namespace

void give_product_multipliers(const PairProblem& problem, const Layout& layout,
                              const Result& derived, double tol, Result& original) {
  Recovery recovery(problem, layout, derived, original);
  recovery.least_force = kTolShare * tol;
  const std::span<const Product> all = layout.products;
  for (const double move : {0.0, kMoveShare * tol}) {
    for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
      while (end < all.size() && all[end].row == all[first].row) ++end;
      recovery.raise(all.subspan(first, end - first), move);
    }
  }
}

}  // namespace keel::pairs
