// Turns a point in the user's units into an evaluated iterate of the scaled model.
#pragma once

#include "methods/method.hpp"
#include "model/fixed_model.hpp"
#include "model/scaler.hpp"
#include "model/user_model.hpp"

namespace keel {

// In the user's units.
struct StartPoint {
  View x;
  View y;  // empty: zeros
};

// Every function is collective, and returns false if it finds no point where the model is defined.
class Starter {
 public:
  Starter(const Problem& problem, CallbackGate& gate, FixedModel& fixed, ScaledModel& model,
          Scaler& scaler, const LocalCurvature& curvature, const Environment& environment);

  // Reads the bounds again, and chooses the units unless a warm start can keep them. w is within
  // the bounds, and at a nearby point if the model is undefined at the start itself. With
  // `interior`, a cold start that is no solution is moved strictly inside the bounds.
  bool begin(const StartPoint& start, bool cold, bool interior, Iterate& w);

  // A cold start at a random point within one typical size of x. Each `stream` gives another.
  bool begin_scattered(View x, int stream, bool interior, Iterate& w);

  // These go back to a point of this solve, and with `rescale` adapt the units to it.
  bool return_to(const StartPoint& point, Iterate& w, bool rescale = true);
  bool return_to_best(Iterate& w, bool rescale = true);

  // x in the present units, until the next call on this object.
  Span scaled(View x);
  Span unscaled(View x);

 private:
  void load(const StartPoint& point, Iterate& w) const;
  bool move_inside(Iterate& w);
  bool move_into_domain(Iterate& w);
  bool is_solution(Iterate& w);
  void fit_multipliers(Iterate& w);

  const Problem& problem_;
  CallbackGate& gate_;
  FixedModel& fixed_;
  ScaledModel& model_;
  Scaler& scaler_;
  const LocalCurvature& curvature_;
  const Environment& environment_;
  Vector room_;
};

}  // namespace keel
