// Inertia correction: the search for a shift rho such that H + rho I makes a KKT matrix convex,
// after Algorithm IC of Wächter and Biegler (2006). The barrier step and the QP solver share it.
#pragma once

#include "core/context.hpp"
#include "linalg/kkt.hpp"

namespace keel {

class ShiftSearch {
 public:
  // Factors `matrix` with its Hessian shifted by rho() * diag(weights), where rho() >= least.
  // `room` has a value for each variable. False if no shift will do.
  bool factor(KktSolver& kkt, const Context& context, KktMatrix matrix, double least,
              View weights = {}, Span room = {});

  // For a caller that factors by itself: set() the first shift to try, and raise() it after each
  // failure, until that returns false.
  void set(double rho) { rho_ = rho; }
  bool raise();

  // A search that begins at zero goes on to a little below this shift.
  void remember(double rho) { last_ = rho; }

  double rho() const { return rho_; }

  // Whether the last factor() succeeded with the least shift.
  bool convex() const { return convex_; }

 private:
  double rho_ = 0;
  double last_ = 0;
  double growth_ = 2;
  bool convex_ = true;
  bool raised_twice_ = false;  // in the last factor()
};

}  // namespace keel
