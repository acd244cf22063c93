// Watches the iterates of a solve: applies the stopping test and the limits, writes the iteration
// table, calls the user's iteration callback, and remembers the best point.
#pragma once

#include <functional>
#include <optional>

#include "core/context.hpp"
#include "core/optimality.hpp"
#include "core/stagnation.hpp"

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
  // The arguments describe the scaled model, and may change between solves.
  Monitor(Context& context, const Bounds& bounds, const Pattern& jacobian, const Scaling& scaling);

  // Counts one iteration, which ended at w, and says whether the method must now return status().
  // Every part of w must be current. The driver has already shown the start. Collective.
  bool finished(const Iterate& w, const Progress& progress = {});
  Status status() const { return status_; }

  // The test alone, with no side effect, for choosing among candidates. Collective.
  Measures measure(const Iterate& w) const;
  bool converged(const Measures& measures) const;

  // Of the last iterate shown.
  const Measures& current() const { return current_; }
  double tolerance() const { return tolerance_; }

  // How far row i may lie outside this bound of it, in scaled units, and still pass the test.
  double overlooked_violation(Index i, double bound) const;

  // The same for a residual of stationarity or complementarity at w. Collective.
  double overlooked_residual(const Iterate& w) const;

  // ---- For the driver ----

  // Sees each iterate, and may end the run as unbounded or stalled.
  using Watcher = std::function<std::optional<Status>(const Iterate&)>;

  // `keep_going` is the user's iteration callback. Either may be empty.
  void begin_solve(std::function<bool()> keep_going, Watcher watcher);

  // Shows the start of a run of `method`, which is told that it has stalled once the solve has
  // taken `budget` iterations. Counts no iteration.
  bool finished_at_start(const Iterate& w, const char* method, std::int64_t budget);

  // Begins another kind of iteration, whose progress is judged afresh.
  void begin_phase(std::int64_t budget);

  // Any run stalls once the solve has made this many factorizations.
  std::int64_t factorization_budget = 0;

  // Whether a solve that can do no better may end at such a point.
  bool acceptable(const Measures& measures) const;

  // Whether the violation is too small to speak of infeasibility.
  bool feasible(const Measures& measures) const;

  // A point in scaled units, without its derivatives.
  struct Record {
    Iterate point;
    Measures measures;
    const char* method = "";
  };

  const Record* best() const { return has_best_ ? &best_ : nullptr; }
  void make_best(const Record& record) {
    record_best(record.point, record.measures, record.method);
  }

  // The current iterate during the user's iteration callback, else null.
  const Iterate* shown() const { return shown_; }
  const char* method() const { return method_; }

 private:
  void record_best(const Iterate& w, const Measures& measures, const char* method);
  bool examine(const Iterate& w, const Progress& progress);
  bool better_than_best(const Measures& measures) const;
  void tell_user(const Iterate& w);
  bool end_with(Status status);

  Context& context_;
  const Bounds& bounds_;
  const Pattern& jacobian_;
  const Scaling& scaling_;
  std::function<bool()> keep_going_;
  Watcher watcher_;
  double tolerance_ = 0;
  double acceptable_tolerance_ = 0;
  const char* method_ = "";
  std::int64_t budget_ = 0;
  std::int64_t last_told_ = -1;
  Status status_ = Status::kStalled;
  Measures current_;
  Stagnation stagnation_;
  Record best_;
  bool has_best_ = false;
  const Iterate* shown_ = nullptr;
};

}  // namespace keel
