// Mehrotra's predictor-corrector method, for a Qp whose active set is not known. With u = (d, s, y)
// the optimality conditions are a monotone complementarity problem on a box:
//
//     -F(u) is normal to the box at u,
//     F(u) = (g + H d + J'y,  -y,  s + delta (y - estimate) - c - J d).
//
// So bounds on steps, rows and multipliers are all treated alike.
#pragma once

#include "subproblem/qp/convex_kkt.hpp"

namespace keel {

class InteriorQp {
 public:
  explicit InteriorQp(ConvexKkt& kkt);

  // Each costs at most one factorization, and returns false if it can make no progress. With
  // `warm`, the start is near d = 0 and the estimate of y, if the QP has one.
  bool start(const Qp& qp, bool warm);
  bool advance(const Qp& qp);

  // How many bounds changed, in the last step, between seeming active and seeming inactive.
  Index changes() const { return changes_; }

  // The factor by which residuals and complementarity have fallen since the start.
  double reduction() const { return std::max(residual_reduction_, gap() / first_gap_); }

  // The present d and y, with the active set that they seem to approach.
  void guess(const Qp& qp, QpSolution& point) const;

 private:
  // The condition sign * (u[index] - bound) = slack >= 0, complementary to dual >= 0.
  struct Bound {
    Index index;
    double sign;
    double bound;
    double slack = 0;
    double dual = 0;
    double slack_step = 0;
    double dual_step = 0;
    double target = 0;  // of slack * dual
    double earlier_target = 0;
    bool active = false;
  };

  void collect_bounds(const Qp& qp);
  void add_bounds(Index index, double lower, double upper, double start);
  void centre();
  void centre_on_estimate(const Qp& qp);
  void predict_and_correct();
  bool recentre(double target);
  bool factor(const Qp& qp);
  void find_direction();
  double longest_step() const;
  double gap(double step = 0) const;
  void move(double step);

  ConvexKkt& kkt_;
  Index n_;
  Index m_;
  std::vector<Bound> bounds_;
  Vector u_;
  Vector base_;      // the diagonal that the bounds add to: infinite where u is fixed, else zero
  Vector diagonal_;  // base + dual / slack
  Vector residual_;  // -F(u)
  Vector step_;
  Index changes_ = 0;
  int short_steps_ = 0;
  double primal_size_ = 1;
  double dual_size_ = 1;
  double first_gap_ = 1;
  double residual_reduction_ = 1;
};

}  // namespace keel
