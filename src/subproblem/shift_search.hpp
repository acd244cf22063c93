// Inertia correction: the search for a multiple rho of I that makes a KKT matrix convex, after
// Algorithm IC of Wächter and Biegler (2006).
#pragma once

#include "core/context.hpp"
#include "linalg/kkt.hpp"

namespace keel {

class ShiftSearch {
 public:
  // Factors `matrix` with its Hessian shifted by rho() >= least. False if no shift will do.
  bool factor(KktSolver& kkt, const Context& context, KktMatrix matrix, double least);

  double rho() const { return rho_; }

  // Whether the last matrix was convex with the least shift.
  bool convex() const { return streak_ == 0; }

 private:
  double rho_ = 0;
  double last_ = 0;  // the last shift above the least
  int streak_ = 0;   // matrices in a row that needed one
  int easy_ = 0;     // of those, how many in a row took the first that was tried
};

}  // namespace keel
