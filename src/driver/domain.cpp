#include "driver/domain.hpp"

#include "linalg/noise.hpp"
#include "subproblem/barrier/margin.hpp"

namespace keel {
namespace {

// The rows are satisfied at most kMostRounds times, each followed by kMostSweeps of projections.
constexpr int kMostRounds = 3;
constexpr int kMostSweeps = 100;

// An argument is aimed inside its domain by this share of its terms, or of the domain's width.
constexpr double kDepth = 0.1;

bool defined(UserModel& model, View x) {
  double f = 0;
  return model.objective(x, f) && model.constraints(x, {}) && model.gradient(x, {}) &&
         model.jacobian(x, {});
}

// The rows whose values and derivatives the callbacks give as finite numbers at x.
std::vector<Index> defined_rows(const Problem& problem, Context& context, UserModel& model,
                                View x) {
  CallbackGate& gate = model.gate();
  const auto call = [&](const char* name, const Callback<keel_eval_fn>& callback, Vector& out) {
    return gate.run(
        name, [&] { return callback.function(gate.x(), out.data(), callback.user); },
        [] { return true; });
  };
  Vector c(problem.m);
  model.constraints(x, {});  // moves the gate to x
  ++context.statistics.constraint_evals;
  if (problem.m == 0 || !call("constraint", problem.constraints, c)) return {};
  if (problem.jacobian) {
    const UserPattern& user = *problem.jacobian_pattern;
    Vector entries(user.count());
    ++context.statistics.jacobian_evals;
    if (!call("Jacobian", problem.jacobian, entries)) return {};
    for (Index k = 0; k < user.count(); ++k) {
      if (!std::isfinite(entries[k])) c[user.pattern.indices[user.slot(k)]] = kNaN;
    }
  }
  std::vector<Index> rows;
  for (Index i = 0; i < problem.m; ++i) {
    if (std::isfinite(c[i])) rows.push_back(i);
  }
  return rows;
}

// The least relative move that takes the linearized argument into its domain. If no variable can
// move that way, as for x y at zero, all take a small random move.
void move_argument(const DomainError& error, const Bounds& bounds, int sweep, Span x) {
  const auto size = [&](Index j) {
    return std::min(std::max(1.0, std::abs(x[j])), bounds.upper[j] - bounds.lower[j]);
  };
  const double sign = error.value - error.lower <= error.upper - error.value ? 1 : -1;
  Vector slopes = error.gradient;  // in units of size, and zero where a bound is in the way
  for (Index k = 0; k < length(slopes); ++k) {
    const Index j = error.variables[k];
    const double gap = sign * slopes[k] > 0 ? bounds.upper[j] - x[j] : x[j] - bounds.lower[j];
    slopes[k] *= gap > kColdMargin * size(j) ? size(j) : 0;
  }
  const double slope = norm2(slopes);
  const double depth = kDepth * std::min(slope, error.upper - error.lower);
  const double change = (sign > 0 ? error.lower : error.upper) + sign * depth - error.value;
  for (Index k = 0; k < length(slopes); ++k) {
    const Index j = error.variables[k];
    const double move = slope > 0 ? change / slope * slopes[k] / slope : kDepth * noise(j, sweep);
    const double moved =
        inside(x[j] + move * size(j), bounds.lower[j], bounds.upper[j], kColdMargin);
    if (std::isfinite(moved)) x[j] = moved;
  }
}

// A gradient is stale once one of its variables has moved, so that argument waits for the next
// sweep.
bool move_arguments(const Problem& problem, UserModel& model, Span x) {
  for (int sweep = 0; sweep < kMostSweeps && !defined(model, x); ++sweep) {
    std::vector<DomainError> errors;
    problem.domain_errors.function(x.data(), errors, problem.domain_errors.user);
    if (errors.empty()) break;
    std::vector<bool> moved(problem.n);
    for (const DomainError& error : errors) {
      if (std::ranges::any_of(error.variables, [&](Index j) { return moved[j]; })) continue;
      move_argument(error, problem.bounds, sweep, x);
      for (const Index j : error.variables) moved[j] = !problem.fixed(j);
    }
  }
  return defined(model, x);
}

}  // namespace

bool find_defined_point(const Problem& problem, Context& context, UserModel& model,
                        const RowSolver& satisfy, Span x) {
  const Bounds& bounds = problem.bounds;
  for (Index j = 0; j < problem.n; ++j)
    x[j] = inside(x[j], bounds.lower[j], bounds.upper[j], kColdMargin);
  std::vector<Index> satisfied;
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<Index> rows = defined_rows(problem, context, model, x);
    if (round > 0 && rows == satisfied) break;
    if (!rows.empty()) {
      context.log.write(KEEL_LOG_SUMMARY, "Satisfying the constraints that can be evaluated.");
      satisfy(rows, x);
    }
    if (problem.domain_errors ? move_arguments(problem, model, x) : defined(model, x)) return true;
    satisfied = std::move(rows);
  }
  return false;
}

}  // namespace keel
