// What a model whose objective holds a sum of squares offers beyond f, g and H. Its Hessian is
//
//     A'WA + S,      S = sum u_i r_i'',
//
// with A the Jacobian of the residuals r, and u and W the slopes and curvatures of their losses.
// S is costly and often negligible, so the model leaves it out until it seems to matter.
// Everything here is in the user's units.
#pragma once

#include <string>

#include "linalg/vector.hpp"

namespace keel {

struct Noise;
struct Problem;

class FitControl {
 public:
  // The next Hessian must have the inertia of the true one.
  virtual void confirm_curvature() = 0;

  // The method damps its steps itself. Otherwise, the Hessian holds a damping of its own.
  virtual void leave_undamped() = 0;

  // From now on every Hessian holds S. False if that was so already.
  virtual bool use_second_order() = 0;

  // Factors A'WA + D at x by orthogonal transformations. An infinite entry of D holds its variable.
  // False if the last Hessian was more than A'WA.
  virtual bool factor(View x, View diagonal) = 0;

  // v = (A'WA + D)^-1 v.
  virtual void solve(Span v) = 0;

  // Writes A'W e, where e = r(to) - r(from) - A (to - from). The last gradient must be that at
  // `from`, and the last objective that at `to`. If not, returns false.
  virtual bool bend(View from, View to, Span out) = 0;

  // What the user's derivatives are checked in: the problem without its residuals, and one that has
  // them as its constraints.
  virtual const Problem& without_residuals() const = 0;
  virtual Problem only_residuals() const = 0;

  // Whether differences have found noise in the residuals, and what that does to f and g.
  virtual bool noisy() const = 0;
  virtual void estimate_noise(Noise& noise) const = 0;

  // For the log.
  virtual const char* hessian_words() const = 0;

  // Where the residuals were last undefined, or "".
  virtual std::string fault() const = 0;

 protected:
  ~FitControl() = default;
};

}  // namespace keel
