// What a method is to the driver.
#pragma once

#include <memory>

#include "core/context.hpp"
#include "core/model.hpp"
#include "core/monitor.hpp"
#include "linalg/kkt.hpp"

namespace keel {

// All of it outlives the method.
struct Environment {
  Model& model;
  Context& context;
  Monitor& monitor;

  SharedKkt& kkt;

  // How much a move of each scaled variable counts, as 1 / size^2, so that a norm with these
  // weights is exactly the same in any units. Factors are rounded to powers of two, so the weights
  // lie between 1/2 and 2. They are far smaller for variables that appear only linearly.
  View weights;
};

struct Start {
  // x and y come from a solution of a nearby problem. Otherwise y is zero, as it also is when
  // x is a feasible point that the driver has found.
  bool warm = false;

  // x comes from minimizing the violation, and y is zero.
  bool restored = false;

  // Not null if the method is going on from where it returned Status::kRescale. w has been
  // converted by these factors, and the method may convert its own state likewise.
  const Scaling* change = nullptr;
};

// A method lives as long as the model's patterns and offers stay the same. Bounds, scale factors
// and options may differ at each solve, which allocates nothing after the first.
class Method {
 public:
  virtual ~Method() = default;

  // Iterates from w, which is within the bounds, fully evaluated, and not a solution. Returns the
  // monitor's status once that says so; kStalled or kEvaluationFailed when it can do no more; or
  // kInfeasible when it seems to be converging to a minimizer of the violation. It leaves its last
  // iterate, fully evaluated, in w.
  //
  // The driver does the rest: it returns the best point seen, confirms or refutes infeasibility,
  // leaves saddle points, and may call solve() again from a better start.
  virtual Status solve(Iterate& w, const Start& start) = 0;

  // Whether it uses Start::change to keep its state across a change of units.
  virtual bool follows_rescaling() const { return false; }
};

// A line of the driver's table of methods.
struct MethodEntry {
  const char* name;
  std::unique_ptr<Method> (*make)(const Environment&);
  OptionTable options = {};
  bool takes_inequalities = true;  // bounds too
  bool needs_matrix = true;        // false: it also runs from products alone, and distributed
  bool interior = false;           // a cold start is moved strictly inside the bounds

  // If not null: returns the setting, as "name=value", that limits the method to equations, or
  // null.
  const char* (*equations_only)(const Options&) = nullptr;

  // If not null: whether the method's constants were published for unscaled problems.
  bool (*keeps_units)(const Options&) = nullptr;
};

}  // namespace keel
