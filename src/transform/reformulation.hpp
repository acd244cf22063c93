// A problem that is solved in place of the user's.
//
// The derived problem begins with the original's variables and rows, in their order, and the added
// ones follow. So a derived x can be passed to the original's callbacks as it is. Reformulations
// stack: the original of one may be the derived problem of another.
#pragma once

#include "model/callback_gate.hpp"
#include "model/result.hpp"
#include "transform/transform.hpp"

namespace keel {

// One solve of a problem. Its views may point into the result that it is to write.
struct Round {
  View x;
  View y;             // empty: zeros
  bool warm = false;  // x and y come from a solution
  View cold;          // where to begin if a warm start fails

  // The result that x and y came from, or null. It has the added variables and multipliers.
  const Result* previous = nullptr;

  // One attempt by the method for cold starts, and no other if that fails.
  bool brief = false;

  // Optional. Sees each iterate, and returns true to end the round there as Status::kAcceptable.
  // It is called only for the last reformulation of the stack.
  const std::function<bool(const Result&)>* enough = nullptr;
};

// What solves a derived problem: the next reformulation, or the methods. All rounds of one solve
// share its statistics and limits. Between them the bounds and the functions may change.
class Rounds {
 public:
  virtual void solve(const Round& round, Result& result) = 0;

  // Why the last round ended. What this holds in the end is the message of the solve.
  virtual std::string& message() = 0;

  // The next round chooses its scale factors anew, warm or not.
  virtual void forget_scaling() = 0;

  // Solves some other problem from x, which the user is not shown. Throws Interrupt at a limit.
  virtual void solve_aside(const Problem& problem, View x, Result& result) = 0;

 protected:
  ~Rounds() = default;
};

// An added variable or row that has no part in a solution. For the analysis, the variable is fixed
// and the row is set free, since they would make the solution seem not unique.
struct Idle {
  bool row = false;
  Index index = 0;
  double lower = 0;  // meanwhile, its bounds
  double upper = 0;
};

class Reformulation : public Transform {
 public:
  virtual ~Reformulation() = default;

  // Comes before each solve, the first included, and after carry_over(). Anything but patterns and
  // kinds of callback may have changed in the original, and any option. Returns false if the
  // derived problem needs another size, pattern or kind of callback, or is no longer needed: it is
  // then made anew. It must not call the model.
  virtual bool refresh() = 0;

  // Writes the added variables of a start, given the others, which are within their bounds. They
  // are zero on entry. May throw Interrupt.
  virtual void complete_start(Span x) = 0;

  // The same for the added multipliers of a warm start. It may change the others too.
  virtual void complete_multipliers(View /*x*/, Span /*y*/) {}

  // Solves the derived problem, in any number of rounds. May throw Interrupt.
  virtual void solve(Rounds& rounds, const Round& first, Result& result) {
    rounds.solve(first, result);
  }

  // `original` has the figures of `derived`, and the leading part of each vector. This corrects
  // those that differ between the two problems. It also serves for iterates, and after a stop.
  virtual void correct(const Result& /*derived*/, Result& /*original*/) {}

  // Makes the derived problem the one to analyse at this result, which may be of an earlier start.
  virtual void settle(Result& /*derived*/) {}

  // Appends those of a solution.
  virtual void list_idle(const Result& /*derived*/, std::vector<Idle>& /*idle*/) const {}

  const Problem& original() const { return original_; }
  Bounds& bounds() { return derived_.bounds; }

  // Copies from the original: the bounds, the scale factors, the pairs, the residuals and the
  // callbacks for new points and domain errors.
  void carry_over();

 protected:
  // The added variables are free, and the added rows are equations with the value 0.
  Reformulation(const Problem& original, Index added_variables, Index added_rows, Context& context);

  // For messages, such as "the residual 3". k counts among the added ones.
  virtual std::string added_variable_label(Index k) const = 0;
  virtual std::string added_row_label(Index k) const = 0;

  // Calls one of the original's functions outside a round. False where it is undefined; throws
  // Interrupt on a stop.
  bool evaluate(const Callback<keel_eval_fn>& function, View x, Span out);

  Context& context_;

 private:
  CallbackGate gate_;
};

}  // namespace keel
