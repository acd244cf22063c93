// Watches the iterates of a solve: asks for the verdict, applies the limits, writes the iteration
// table, calls the user's iteration callback, and remembers the best point. It ends a run of a
// method; how the solve ends is for driver/ending to say.
#pragma once

#include <functional>

#include "core/runaway.hpp"
#include "core/stagnation.hpp"
#include "core/verdict/verdict.hpp"

namespace keel {

// The method's own columns of the iteration table. NaN leaves a column blank.
struct Progress {
  double step = kNaN;     // step length, or trust-region radius
  double delta = kNaN;    // dual regularization: the inverse of the penalty parameter
  double rho = kNaN;      // primal regularization
  double barrier = kNaN;  // barrier parameter
  const char* note = "";  // a word for the kind of step
  bool on_trial = false;  // the method may go back from this point, so the units must stay
};

// A point in the user's units, without its derivatives.
struct Record {
  Iterate point;
  Measures measures;
  const char* method = "";
};

// Says when a run should pause for a change of units.
class UnitReview {
 public:
  virtual bool due(const Iterate& w) = 0;

 protected:
  ~UnitReview() = default;
};

class Monitor {
 public:
  // `model` is the scaled one.
  Monitor(Model& model, const Units& units, Judge& judge, Runaway& runaway, Context& context);

  // Counts one iteration, which ended at w, and says whether the method must now return status().
  // Every part of w must be current. The driver has already shown the start. The verdict may
  // overwrite the factor of the shared KktSolver. Collective.
  bool finished(const Iterate& w, const Progress& progress = {});
  Status status() const { return status_; }

  // The residuals alone, with no side effect, for choosing among candidates. Collective.
  Measures measure(const Iterate& w) const { return meter_.measure(w); }

  // Whether the residuals are small enough to ask for the verdict.
  bool converged(const Measures& measures) const;

  // Whether the violation is too small to speak of infeasibility.
  bool feasible(const Measures& measures) const { return measures.feasible(tolerance()); }

  // Of the last iterate shown.
  const Measures& current() const { return current_; }
  double tolerance() const { return tolerance_; }

  // In scaled units. A smaller barrier parameter would not change the verdict.
  double least_barrier() const;

  // ---- For the driver ----

  // `observer` sees each iterate, and returns false to stop the solve.
  void begin_solve(std::function<bool()> observer);

  // Shows the start of a run of `method`. Counts no iteration.
  bool finished_at_start(const Iterate& w, const char* method);

  // Begins another kind of iteration, whose progress is judged afresh.
  void begin_phase();

  // After a change of units.
  void remeasure(const Iterate& w) { current_ = measure(w); }

  // The verdict on a point that a run cannot improve. Collective.
  const Verdict& settle(const Iterate& w);
  const Verdict& verdict() const { return verdict_; }  // the last

  // A run stalls once the solve has taken this many iterations or factorizations, and with
  // `impatient` also if it creeps.
  struct Budget {
    std::int64_t iterations = std::numeric_limits<std::int64_t>::max();
    std::int64_t factorizations = std::numeric_limits<std::int64_t>::max();
    bool impatient = false;
  };
  Budget budget;
  bool creeping() const { return stagnation_.creeping(); }

  UnitReview* review = nullptr;  // null: the units stay

  void record(const Iterate& w, Record& out) const;
  const Record* best() const { return has_best_ ? &best_ : nullptr; }
  void make_best(const Iterate& w) { record(w, best_); }
  void make_best(const Record& record) { best_ = record; }

  // Whether a feasible point has been seen, near enough that rounding could not hide a violation.
  bool feasible_seen() const { return feasible_seen_; }

  // Of the iterates whose rows hold as the verdict demands, the one with the least f.
  struct Lowest {
    Vector x;  // in the user's units
    double objective = kInfinity;
  };
  const Lowest& lowest() const { return lowest_; }

  // Counts w among the points seen, without showing it.
  void remember(const Iterate& w, const Measures& measures);

  const Units& units() const { return units_; }
  double first_objective() const { return first_.objective; }

  // The current iterate while the observer runs, else null.
  const Iterate* shown() const { return shown_; }
  const char* method() const { return method_; }

 private:
  bool examine(const Iterate& w, const Progress& progress, bool at_start);
  bool solves(const Iterate& w, bool at_start);
  bool lost_in_rounding(const Iterate& w, double acceptable_tol) const;
  void ask(const Iterate& w, double acceptable_tol);
  bool better_than_best(const Measures& measures) const;
  double objective_size(double objective) const;
  void store(const Iterate& w, const Measures& measures, Record& out) const;
  void observe(const Iterate& w);
  bool end_with(Status status);

  const Units& units_;
  bool stored_;  // the Jacobian
  Judge& judge_;
  Context& context_;
  Meter meter_;
  Runaway& runaway_;
  Stagnation stagnation_;
  std::function<bool()> observer_;
  const char* method_ = "";
  double tolerance_ = 0;
  double needed_accuracy_ = 0;  // tol at first; it falls with each point that is not accurate yet
  Measures first_;
  Status status_ = Status::kStalled;
  Measures current_;
  Verdict verdict_;
  Record best_;
  Lowest lowest_;
  Vector first_feasible_;  // in the user's units
  bool has_best_ = false;
  bool feasible_seen_ = false;
  const Iterate* shown_ = nullptr;
};

}  // namespace keel
