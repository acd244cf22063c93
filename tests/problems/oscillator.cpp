// minimize h sum (p^2 + v^2 + u^2) subject to p' = v and v' = (1 - p^2) v - p + u, by Euler steps.
#include "problems/problems.hpp"

namespace keel::test {
namespace {

constexpr double kHorizon = 5;
constexpr double kLargestForce = 0.75;

// Each calls visit(row, column, value) for its entries, always in the same order.
template <class Visit>
void visit_jacobian(Index steps, const double* x, Visit visit) {
  const double h = kHorizon / steps;
  for (Index k = 0, p = 0, v = 1; k < steps; ++k, p += 3, v += 3) {
    visit(2 * k, p, -1.0);
    visit(2 * k, v, -h);
    visit(2 * k, p + 3, 1.0);
    visit(2 * k + 1, p, h * (2 * x[p] * x[v] + 1));
    visit(2 * k + 1, v, -1 - h * (1 - x[p] * x[p]));
    visit(2 * k + 1, v + 1, -h);
    visit(2 * k + 1, v + 3, 1.0);
  }
}

template <class Visit>
void visit_hessian(Index steps, const double* x, double weight, const double* y, Visit visit) {
  const double h = kHorizon / steps;
  for (Index k = 0, p = 0, v = 1; k < steps; ++k, p += 3, v += 3) {
    visit(p, p, 2 * h * (weight + y[2 * k + 1] * x[v]));
    visit(v, p, 2 * h * y[2 * k + 1] * x[p]);
    visit(v, v, 2 * h * weight);
    visit(v + 1, v + 1, 2 * h * weight);
  }
  for (const Index j : {3 * steps, 3 * steps + 1}) visit(j, j, 2 * h * weight);
}

void fix_first_state(TestProblem& problem, double position, double velocity) {
  problem.lower[0] = problem.upper[0] = position;
  problem.lower[1] = problem.upper[1] = velocity;
}

}  // namespace

TestProblem oscillator_control(Index steps) {
  TestProblem problem("oscillator_" + std::to_string(steps), 3 * steps + 2, 2 * steps);
  const double h = kHorizon / steps;
  const Index n = problem.n;
  for (Index u = 2; u < n; u += 3) {
    problem.lower[u] = -kLargestForce;
    problem.upper[u] = kLargestForce;
  }
  fix_first_state(problem, 1, 0);
  problem.start[0] = 1;

  problem.objective = [=](const double* x) { return h * dot(View(x, n), View(x, n)); };
  problem.gradient = [=](const double* x, double* g) {
    for (Index j = 0; j < n; ++j) g[j] = 2 * h * x[j];
  };
  problem.constraints = [=](const double* x, double* c) {
    for (Index p = 0, v = 1; p < 3 * steps; p += 3, v += 3) {
      *c++ = x[p + 3] - x[p] - h * x[v];
      *c++ = x[v + 3] - x[v] - h * ((1 - x[p] * x[p]) * x[v] - x[p] + x[v + 1]);
    }
  };
  problem.jacobian = [=](const double* x, double* out) {
    visit_jacobian(steps, x, [&](Index, Index, double value) { *out++ = value; });
  };
  problem.hessian = [=](const double* x, double weight, const double* y, double* out) {
    visit_hessian(steps, x, weight, y, [&](Index, Index, double value) { *out++ = value; });
  };

  const double* any = problem.start.data();
  visit_jacobian(steps, any, [&](Index i, Index j, double) { problem.jacobian_pattern.add(i, j); });
  visit_hessian(steps, any, 1, any,
                [&](Index i, Index j, double) { problem.hessian_pattern.add(i, j); });
  return problem;
}

void advance_oscillator(TestProblem& problem, View x, double disturbance) {
  fix_first_state(problem, x[3], x[4] + disturbance);
}

}  // namespace keel::test
