// The verdict's test of f: the decrease that remains must be below the resolution of f. With r and
// y from gradient.hpp, that decrease is Newton's decrement plus the complementarity of the rows:
//
//     D = [r; 0]' K^-1 [r; 0] + sum |y_i| gap_i,      K = [ H + P   J' ]
//                                                         [   J    -Q  ].
//
// P_j = |r_j| / gap_j and Q_i = gap_i / |y_i| are what a barrier would give each bound. So an
// active bound holds its variable or row, and an inactive one does not.
#pragma once

#include <array>

#include "core/shared_kkt.hpp"
#include "core/verdict/gradient.hpp"
#include "core/verdict/rows.hpp"

namespace keel {

class DecreaseTest {
 public:
  DecreaseTest(Model& model, const Units& units, const RowTest& rows, GradientTest& gradient,
               SharedKkt& kkt, const Reducer& reducer);

  // Follows the other two tests at w. The rest follows it. Collective.
  Inequality run(const Iterate& w, double tol);

  // False if K had the wrong inertia. D is then that of a convex model.
  bool convex() const { return convex_; }

  // K, and what a shift of H is weighted by. Twice those weights make H convex.
  KktMatrix matrix(const Iterate& w) const;
  View shift_weights() const { return weights_; }

  // In the user's units: the least difference of f that can be told from the errors of w, and the
  // rounding error that f has if it is computed from its quadratic terms.
  double margin() const { return margin_; }
  double noise() const { return kRoundingLevel * sums_[kCurvatureSize] / units_.scaling.objective; }

 private:
  // Sums in |H| are over the variables that no bound holds, and so are the last four.
  enum Sum {
    kGradientSize,   // |g|'|x|
    kGradientUnit,   // |g|'u, with u the user's units
    kGradientReach,  // |g|'v, with v = |x| kept between u and 1000 u
    kCurvatureSize,  // |x|'|H||x|
    kCurvatureUnit,  // u'|H|u
    kCurvatureNear,  // v'|H|v, with v = min(|x|, u)
    kComplementarity,
    kRowMargin,  // |y|'(the resolutions of the rows)
    kCount,
    kTerms,     // (|g| + |J|'|y|)'(the lengths)
    kUnearned,  // |r|'min(the lengths, the gaps)
    kSums
  };

  void hold_bounds(const Iterate& w, double tol);
  void weigh_curvature(const Iterate& w);
  double resolution(const Iterate& w, double tol) const;
  void absorb_rounding(const Iterate& w, double resolution);
  bool factor(const Iterate& w);
  double decrement(View residual);
  double hidden_decrement(const Iterate& w);
  double released_decrement(const Iterate& w);
  double diagonal_decrement(const Iterate& w) const;
  double noise_decrement(const Iterate& w);

  Model& model_;
  const Units& units_;
  const RowTest& rows_;
  GradientTest& gradient_;
  SharedKkt& kkt_;
  const Reducer& reducer_;
  Index n_;
  Index m_;
  bool convex_ = true;
  double solve_error_ = 0;
  double margin_ = 0;
  std::array<double, kSums> sums_{};
  Vector weights_;
  Vector diagonal_;  // P, then Q
  Vector rhs_;
  Vector step_;
  Vector room_;
};

}  // namespace keel
