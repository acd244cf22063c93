// Keel's current or final point, in Ipopt's terms.
//
// Keel has g + J'y + z = 0 for sense * f. Ipopt has grad f + J'lambda - z_lower + z_upper = 0 for f
// itself, so when it maximizes, all its multipliers change sign.
#pragma once

#include "model.hpp"

namespace keel::ipopt {

class Iterate {
 public:
  // Where to write; any may be null.
  struct Point {
    double *x, *z_lower, *z_upper, *g, *lambda;
  };
  struct Violations {
    double *x_below, *x_above, *lower_complementarity, *upper_complementarity;
    double *lagrangian_gradient, *g_violation, *g_complementarity;
  };

  struct Complementarity {
    double largest = 0;
    double mean = 0;
  };

  explicit Iterate(Model& model);

  // Takes the solver's point: the iterate inside its iteration callback, and otherwise the result.
  void read(const Solver& solver);

  // Inside a callback Keel leaves the multipliers of fixed variables at 0. This computes them.
  void complete();

  // Whether a caller's sizes are right. One that it wants no array of may be anything.
  bool fits(bool wants_x, int n, bool wants_g, int m) const {
    return (!wants_x || n == model_.n) && (!wants_g || m == model_.m);
  }

  void write(bool scaled, const Point& out) const;

  // False if the Lagrangian's gradient is wanted and cannot be had.
  bool write(bool scaled, const Violations& out);

  double violation() const;  // the largest, absolute
  double x_norm() const;
  Complementarity complementarity() const;

  int iteration = 0;
  double objective = 0;
  double stationarity = 0;
  double step_norm = 0;  // the largest change in x since the point before

 private:
  // What turns each of Keel's quantities into Ipopt's, scaled or not.
  double objective_factor(bool scaled) const;
  double x_scale(bool scaled, std::size_t j) const;
  double g_scale(bool scaled, std::size_t i) const;

  std::pair<double, double> bound_multipliers(bool scaled, std::size_t j) const;
  double row_violation(std::size_t i) const;
  double row_complementarity(std::size_t i, double lambda) const;
  bool differentiate();

  Model& model_;
  Numbers x_, y_, z_, g_, previous_x_;
  Numbers gradient_;  // of f + lambda'g
  bool has_gradient_ = false;
  bool has_point_ = false;
};

}  // namespace keel::ipopt
