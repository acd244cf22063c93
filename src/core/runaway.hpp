// Watches for iterates that run away, and looks for evidence that the problem is unbounded.
//
// The evidence is a path of feasible points, in growing strides from the best point, along which f
// passes `unbounded_objective` while x passes 1e20. The path is a ray if one can be found, and
// otherwise it is bent back to the constraints after each stride. Far out it need only be feasible
// up to rounding. So a feasible point must have been seen nearer by, where rounding hides nothing.
#pragma once

#include "core/local_curvature.hpp"
#include "core/optimality.hpp"
#include "core/shared_kkt.hpp"

namespace keel {

// Every call but the constructor is collective.
class Runaway {
 public:
  Runaway(Model& model, const Units& units, LocalCurvature& curvature, SharedKkt& kkt,
          const Context& context);

  void begin_run() { since_look_ = -1; }

  // Takes each iterate in turn. `feasible` is a feasible x in the user's units, or null. Returns
  // kUnbounded with the evidence, or kStalled if the iterates run away without getting any more
  // feasible. May overwrite the shared factor.
  std::optional<Status> watch(const Iterate& w, const Measures& now, const Vector* feasible);

  // After kUnbounded: the last point of the path that is feasible within `tol`, if there is one.
  const Iterate* witness() const { return witness_ ? &*witness_ : nullptr; }

 private:
  void drop_anchor(const Iterate& w, const Measures& now);
  bool look(const Iterate& w, View feasible);
  bool straighten(const Iterate& base, bool curved, Span d);
  bool follow(Iterate at, Span step, bool bend, bool quadratic);
  bool bend_back(Iterate& w);
  bool feasible_up_to_rounding(const Iterate& w);
  bool diverged(const Iterate& w) const;
  double noise_of_objective(View x) const;

  Model& model_;
  const Units& units_;
  LocalCurvature& curvature_;
  SharedKkt& kkt_;
  const Context& context_;
  int since_look_ = -1;  // iterations; negative at the start of a run
  Vector anchor_;        // x at the last look, in the user's units
  Measures anchored_;
  std::optional<Iterate> witness_;
};

}  // namespace keel
