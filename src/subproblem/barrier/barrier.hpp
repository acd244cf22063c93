// The logarithmic barrier on the finite bounds of v = (x, s), where s holds a slack for each row.
// An equation's slack is a constant, and a row with no bounds has s = c.
#pragma once

#include "core/iterate.hpp"

namespace keel {

// A Newton direction. `z` has an entry for each side of the barrier.
struct Direction {
  Vector v;
  Vector y;
  Vector z;
  Vector target;            // what the step aims at for each gap * z
  double primal_limit = 1;  // the longest steps that stay inside
  double dual_limit = 1;
};

class Barrier {
 public:
  // One finite bound. The gap is carried along instead of being taken from v, which could not tell
  // it from zero below the rounding of v.
  struct Side {
    Index index;  // in v
    float sign;   // 1 for a lower bound, -1 for an upper one
    double bound;
    double gap;
    double z;
    double damping = 0;  // the barrier has the linear term damping * gap
  };

  // Lists the sides of the bounds on v, which is strictly inside them.
  void begin(View lower, View upper, View v);

  // Converts to units in which entry k of v is `factor(k)` times as large, and f `objective` times.
  template <class Factor>
  void rescale(double objective, Factor factor) {
    for (Side& side : sides_) {
      const double change = factor(side.index);
      side.bound *= change;
      side.gap *= change;
      side.z *= objective / change;
    }
  }

  Index size() const { return length(sides_); }
  std::span<Side> sides() { return sides_; }
  std::span<const Side> sides() const { return sides_; }

  // The mean of gap * z; zero with no sides.
  double complementarity() const;

  // The same after the longest steps along d.
  double complementarity_after(const Direction& d) const;

  // diagonal += z / gap
  void add_curvature(Span diagonal) const;

  // Sets d.target to mu.
  void aim(double mu, Direction& d) const;

  // The same, corrected for the second-order term that `predictor` shows (Mehrotra, 1992).
  void aim(double mu, const Direction& predictor, Direction& d) const;

  // Sets d.target to that of `from`, with a centrality correction (Gondzio, 1996).
  void recentre(double mu, const Direction& from, Direction& d) const;

  // gradient += the barrier's gradient for d.target.
  void add_gradient(double mu, const Direction& d, Span gradient) const;

  // Fills in d.z and the limits from d.v, keeping the share 1 - `fraction` of each gap and each z.
  void complete(double fraction, Direction& d) const;

  // The barrier's change, per unit of mu, when v changes by `move`; and its slope along `move`.
  double change(View move) const;
  double slope(View move) const;

  // v, which is already new, has changed by `move`. z takes its own step along d.
  void advance(View v, View move, const Direction& d, double mu);

 private:
  std::vector<Side> sides_;
};

}  // namespace keel
