#include "driver/start.hpp"

#include <utility>

#include "linalg/noise.hpp"
#include "subproblem/barrier/margin.hpp"
#include "subproblem/multiplier_fit.hpp"

namespace keel {
namespace {

// Distances from an undefined start, relative to |x|, each tried in a few directions.
constexpr double kDistances[] = {1e-2, 1e-1, 1, 1e-4, 10, 1e-8};
constexpr int kDirections = 6;

// The first direction is positive, where logarithms and roots live, and the second is its opposite.
double direction(int number, Index j) {
  if (number == 0) return std::abs(noise(j));
  return number == 1 ? -std::abs(noise(j)) : noise(j, number);
}

bool at_bound(double v, double lower, double upper, double tol) {
  return std::min(v - lower, upper - v) <= tol + kRoundingLevel * std::abs(v);
}

}  // namespace

Starter::Starter(const Problem& problem, CallbackGate& gate, FixedModel& fixed, ScaledModel& model,
                 Scaler& scaler, const LocalCurvature& curvature, const Environment& environment)
    : problem_(problem),
      gate_(gate),
      fixed_(fixed),
      model_(model),
      scaler_(scaler),
      curvature_(curvature),
      environment_(environment) {}

bool Starter::begin(const StartPoint& start, bool cold, bool interior, Iterate& w) {
  const Reducer& reducer = environment_.context.reducer;
  const bool sized = !cold && scaler_.chosen();
  fixed_.refresh();
  if (!sized) scaler_.reset();
  model_.refresh();
  load(start, w);
  if (!evaluate(model_, w) && !(reducer.any(move_inside(w)) && evaluate(model_, w)) &&
      !move_into_domain(w)) {
    return false;
  }
  if (sized) {
    scaler_.resume();
  } else {
    scaler_.choose(w);
  }
  if (cold && (is_solution(w) || !interior)) return true;
  if (cold) {
    // The start itself may be lower than anything that the method finds from inside the bounds.
    Monitor& monitor = environment_.monitor;
    if (const Measures measures = monitor.measure(w); monitor.feasible(measures))
      monitor.remember(w, measures);
    if (reducer.any(move_inside(w)) && !evaluate(model_, w) && !move_into_domain(w)) return false;
  }
  scaler_.update(w);
  return true;
}

bool Starter::begin_scattered(View x, int stream, bool interior, Iterate& w) {
  if (!begin({x, {}}, true, false, w)) return false;
  const Bounds& bounds = model_.bounds();
  const Reducer& reducer = environment_.context.reducer;
  const std::int64_t offset = reducer.offset(problem_.n);
  Vector scattered;
  reducer.together([&] { scattered = w.x; });
  for (Index j = 0; j < problem_.n; ++j) {
    const double size = model_.units().scaled_typical(j);
    scattered[j] = std::lerp(std::max(bounds.lower[j], w.x[j] - size),
                             std::min(bounds.upper[j], w.x[j] + size), uniform(offset + j, stream));
  }
  model_.unscale_point(scattered, {});
  return begin({scattered, {}}, true, interior, w);
}

bool Starter::return_to(const StartPoint& point, Iterate& w, bool rescale) {
  load(point, w);
  if (!evaluate(model_, w)) return false;
  if (rescale) scaler_.update(w);
  return true;
}

// y = 0 does no worse than a stationarity of 1.
bool Starter::return_to_best(Iterate& w, bool rescale) {
  const Record& best = *environment_.monitor.best();
  return return_to({best.point.x, best.measures.stationarity > 1 ? View() : best.point.y}, w,
                   rescale);
}

Span Starter::scaled(View x) {
  environment_.context.reducer.together([&] { room_.assign(x.begin(), x.end()); });
  model_.scale_point(room_, {});
  return room_;
}

Span Starter::unscaled(View x) {
  environment_.context.reducer.together([&] { room_.assign(x.begin(), x.end()); });
  model_.unscale_point(room_, {});
  return room_;
}

void Starter::load(const StartPoint& point, Iterate& w) const {
  copy(point.x, w.x);
  project(w.x, problem_.bounds.lower, problem_.bounds.upper);
  for (const Index j : fixed_.fixed()) w.x[j] = problem_.bounds.lower[j];
  fill(w.y, 0);
  copy(point.y, w.y);
  model_.scale_point(w.x, w.y);
}

// Says whether x has moved on this rank.
bool Starter::move_inside(Iterate& w) {
  const Bounds& bounds = model_.bounds();
  bool moved = false;
  for (Index j = 0; j < length(w.x); ++j) {
    const double x = inside(w.x[j], bounds.lower[j], bounds.upper[j], kColdMargin);
    moved = std::exchange(w.x[j], x) != x || moved;
  }
  return moved;
}

// Where the model is undefined nothing tells the size of a variable at zero, so its unit stands in.
bool Starter::move_into_domain(Iterate& w) {
  const Context& context = environment_.context;
  const Bounds& bounds = model_.bounds();
  const Fault first = gate_.fault;
  if (!context.reducer.any(length(fixed_.fixed()) < problem_.n)) return false;
  context.log.write(KEEL_LOG_SUMMARY, "At the start ", first.describe(problem_),
                    "; trying points nearby.");
  Vector centre;
  context.reducer.together([&] { centre = w.x; });
  for (const double distance : kDistances) {
    for (int number = 0; number < kDirections; ++number) {
      for (Index j = 0; j < length(centre); ++j) {
        if (problem_.fixed(j)) continue;
        const double size = centre[j] != 0 ? std::abs(centre[j]) : 1;
        w.x[j] = inside(centre[j] + distance * size * direction(number, j), bounds.lower[j],
                        bounds.upper[j], std::min(distance, kColdMargin));
      }
      if (evaluate(model_, w)) return true;
    }
  }
  gate_.fault = first;
  return false;
}

// Whether a cold start seems to be a solution already; if so it gets its multipliers. A variable on
// a bound with no multiplier and no curvature does not count, since that is often a saddle.
bool Starter::is_solution(Iterate& w) {
  const Bounds& bounds = model_.bounds();
  const Monitor& monitor = environment_.monitor;
  const double tol = monitor.tolerance();
  const Measures measures = monitor.measure(w);
  if (std::max(measures.violation, measures.relative_violation) > tol) return false;
  if (model_.offers().jacobian_matrix && !monitor.converged(measures)) fit_multipliers(w);

  bool solution = monitor.converged(monitor.measure(w));
  for (Index j = 0; solution && problem_.objective && j < length(w.x); ++j) {
    solution = !at_bound(w.x[j], bounds.lower[j], bounds.upper[j], tol) ||
               std::abs(w.lagrangian_gradient[j]) > tol || curvature_.diagonal(j) > 0;
  }
  if (!environment_.context.reducer.any(!solution)) return true;
  fill(w.y, 0);
  w.lagrangian_gradient = w.g;
  return false;
}

// The least-squares multipliers of the active rows, for the variables that no bound holds.
void Starter::fit_multipliers(Iterate& w) {
  const Bounds& bounds = model_.bounds();
  const double tol = environment_.monitor.tolerance();
  const Index n = length(w.x);
  const Index m = length(w.y);
  const std::size_t order = w.x.size() + w.y.size();
  room_.assign(3 * order, 0);
  const Span diagonal = Span(room_).first(order);
  const Span rhs = Span(room_).subspan(order, order);
  const Span solution = Span(room_).last(order);
  Index active = m;
  for (Index i = 0; i < m; ++i) {
    if (at_bound(w.c[i], bounds.row_lower[i], bounds.row_upper[i], tol)) continue;
    diagonal[n + i] = kInfinity;
    --active;
  }
  for (Index j = 0; j < n; ++j) {
    if (at_bound(w.x[j], bounds.lower[j], bounds.upper[j], tol)) diagonal[j] = kInfinity;
  }
  if (active > 0 && factor_fit(environment_.kkt(), w, diagonal.first(n), diagonal.last(m)))
    keel::fit_multipliers(model_, environment_.kkt(), rhs, solution, kFineSolve, w);
}

}  // namespace keel
