// A point that has passed the verdict is still no answer if a lower feasible point is known, or if
// one lies beside it. This looks for such a point, for one run of a method.
#pragma once

#include "driver/start.hpp"

namespace keel {

class LowerPoint {
 public:
  enum class Outcome {
    kNone,     // w stands
    kFound,    // w has moved, and the method should go on from there
    kCycling,  // w is no minimizer, but the method keeps coming back to it
  };

  // `origin` is the start of the run, in the user's units.
  LowerPoint(const Environment& environment, Starter& starter, const Judge& judge, View origin)
      : environment_(environment),
        monitor_(environment.monitor),
        starter_(starter),
        judge_(judge),
        origin_(origin) {}

  // The last verdict was on w. It is `suspect` if no descent may have led there. Collective.
  Outcome seek(bool suspect, Iterate& w);

 private:
  bool seen_lower(const Iterate& w) const;
  bool leave_saddle(bool suspect, Iterate& w);
  bool look_beyond(Iterate& w);

  const Environment& environment_;
  Monitor& monitor_;
  Starter& starter_;
  const Judge& judge_;
  View origin_;
  double left_at_ = kInfinity;  // a point is a new one if its objective is below this
  int returns_ = 0;             // to points that were not
};

}  // namespace keel
