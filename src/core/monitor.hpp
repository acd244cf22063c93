// Watches the iterates of a solve: applies the stopping test and the limits, writes the iteration
// table, calls the user's iteration callback, and remembers the best point.
#pragma once

#include <functional>
#include <optional>

#include "core/context.hpp"
#include "core/stagnation.hpp"
#include "core/stopping_test.hpp"

namespace keel {

// The method's own columns of the iteration table. NaN leaves a column blank.
struct Progress {
  double step = kNaN;     // step length, or trust-region radius
  double delta = kNaN;    // dual regularization: the inverse of the penalty parameter
  double rho = kNaN;      // primal regularization
  double barrier = kNaN;  // barrier parameter
  const char* note = "";  // a word for the kind of step
};

class Monitor {
 public:
  // The arguments describe the scaled model, and may change between iterations.
  Monitor(Context& context, const Bounds& bounds, const Pattern& jacobian, const Scaling& scaling,
          const Sizes& sizes, std::function<Remainder(const Iterate&)> remainder);

  // Counts one iteration, which ended at w, and says whether the method must now return status().
  // Every part of w must be current. The driver has already shown the start. The test may overwrite
  // the factor of the shared KktSolver. Collective.
  bool finished(const Iterate& w, const Progress& progress = {});
  Status status() const { return status_; }

  // The residuals alone, with no side effect, for choosing among candidates. A point that has
  // converged is a solution unless the step that remains is still too long. Collective.
  Measures measure(const Iterate& w) const;
  bool converged(const Measures& measures) const { return test_.converged(measures); }
  bool acceptable(const Measures& measures) const { return test_.acceptable(measures); }

  // Whether the violation is too small to speak of infeasibility.
  bool feasible(const Measures& measures) const { return test_.feasible(measures); }

  // Of the last iterate shown.
  const Measures& current() const { return current_; }
  double tolerance() const { return test_.tolerance(); }

  // In scaled units. A smaller barrier parameter would not change the outcome of the test.
  double least_barrier() const;

  // ---- For the driver ----

  // Sees each iterate, and may end the run as kUnbounded, kStalled or kRescale.
  using Watcher = std::function<std::optional<Status>(const Iterate&)>;

  // `keep_going` is the user's iteration callback. Either may be empty.
  void begin_solve(std::function<bool()> keep_going, Watcher watcher);

  // Shows the start of a run of `method`. Counts no iteration.
  bool finished_at_start(const Iterate& w, const char* method);

  // Begins another kind of iteration, whose progress is judged afresh.
  void begin_phase();

  // After a change of units.
  void remeasure(const Iterate& w) { current_ = measure(w); }

  // How a run that can do no better than w ends: kSolved, kAcceptable or kStalled. Collective.
  Status settle(const Iterate& w) { return test_.settle(w, measure(w)); }

  // Whether the solve ended as acceptable because rounding kept it from `tol`.
  bool singular() const { return test_.singular(); }
  bool rounded() const { return test_.rounded(); }

  // A method stalls once the solve has taken this many iterations or factorizations.
  struct Budget {
    std::int64_t iterations = std::numeric_limits<std::int64_t>::max();
    std::int64_t factorizations = std::numeric_limits<std::int64_t>::max();
  };
  Budget budget;

  // Whether a run that creeps counts as stalled, because something else can be tried.
  bool impatient = false;
  bool creeping() const { return stagnation_.creeping(); }

  // A point in the user's units, without its derivatives.
  struct Record {
    Iterate point;
    Measures measures;
    const char* method = "";
  };
  void record(const Iterate& w, const Measures& measures, const char* method, Record& out) const;

  const Record* best() const { return has_best_ ? &best_ : nullptr; }
  void make_best(const Record& record) { best_ = record; }

  // The current iterate during the user's iteration callback, else null.
  const Iterate* shown() const { return shown_; }
  const char* method() const { return method_; }

 private:
  bool examine(const Iterate& w, const Progress& progress);
  bool better_than_best(const Measures& measures) const;
  void tell_user(const Iterate& w);
  bool end_with(Status status);

  Context& context_;
  const Bounds& bounds_;
  const Pattern& jacobian_;
  const Scaling& scaling_;
  const Sizes& sizes_;
  StoppingTest test_;
  mutable Vector row_terms_;
  std::function<bool()> keep_going_;
  Watcher watcher_;
  const char* method_ = "";
  std::int64_t last_told_ = -1;
  Status status_ = Status::kStalled;
  Measures current_;
  Stagnation stagnation_;
  Record best_;
  bool has_best_ = false;
  const Iterate* shown_ = nullptr;
};

}  // namespace keel
