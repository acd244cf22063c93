#include "problems/noisy.hpp"

#include <array>
#include <bit>

#include "linalg/noise.hpp"

namespace keel::test {
namespace {

void disturb(View x, double level, int seed, Span out) {
  std::uint64_t key = seed;
  for (const double entry : x)
    key = std::bit_cast<std::uint64_t>(noise(key ^ std::bit_cast<std::uint64_t>(entry)));
  for (Index k = 0; k < length(out); ++k) out[k] *= 1 + level * (2 * uniform(key, k) - 1);
}

using State = std::array<double, 2>;

// By the pair of Bogacki and Shampine.
void integrate(const double* rates, double duration, double tolerance, State& u) {
  const auto slope = [&](double h, const State& along) {
    const double a = u[0] + h * along[0];
    const double b = u[1] + h * along[1];
    return State{-rates[0] * a * a, rates[0] * a * a - rates[1] * b};
  };
  double h = duration / 10;
  for (int count = 0; duration > 0 && count < 100000; ++count) {
    h = std::min(h, duration);
    const State k1 = slope(0, {});
    const State k2 = slope(h / 2, k1);
    const State k3 = slope(3 * h / 4, k2);
    State mean{};
    for (const int i : {0, 1}) mean[i] = (2 * k1[i] + 3 * k2[i] + 4 * k3[i]) / 9;
    const State k4 = slope(h, mean);
    double error = 0;
    for (const int i : {0, 1})
      error += h * std::abs(mean[i] - (7 * k1[i] + 6 * k2[i] + 8 * k3[i] + 3 * k4[i]) / 24);
    if (error <= tolerance) {
      for (const int i : {0, 1}) u[i] += h * mean[i];
      duration -= h;
    }
    h *= project(0.9 * std::cbrt(tolerance / error), 0.2, 5);
  }
}

}  // namespace

TestProblem with_noise(const TestProblem& problem, double level, int seed, bool derivatives) {
  TestProblem noisy = problem;
  const Index n = problem.n;
  const auto wrap = [&](TestProblem::Evaluation& function, Index size, int stream) {
    if (!function) return;
    function = [=, exact = function](const double* x, double* out) {
      exact(x, out);
      disturb(View(x, n), level, 4 * seed + stream, Span(out, size));
    };
  };
  noisy.objective = [=, exact = problem.objective](const double* x) {
    double f = exact(x);
    disturb(View(x, n), level, 4 * seed, Span(&f, 1));
    return f;
  };
  wrap(noisy.constraints, problem.m, 1);
  if (derivatives) wrap(noisy.gradient, n, 2);
  if (derivatives) wrap(noisy.jacobian, problem.jacobian_pattern.size(), 3);
  return noisy;
}

TestProblem with_jumps(const TestProblem& problem, double height, double width, int seed) {
  TestProblem jumpy = problem;
  jumpy.objective = [=, n = problem.n, exact = problem.objective](const double* x) {
    Vector cell(n);
    for (Index j = 0; j < n; ++j) cell[j] = std::floor(x[j] / width + noise(j, seed));
    double step = 1;
    disturb(cell, height, seed, Span(&step, 1));
    return exact(x) + (step - 1);
  };
  return jumpy;
}

TestProblem in_single_precision(const TestProblem& problem) {
  TestProblem single = problem;
  const auto round = [](Span values) {
    for (double& value : values) value = static_cast<float>(value);
  };
  const auto rounded = [=, n = problem.n](const double* x) {
    Vector point(x, x + n);
    round(point);
    return point;
  };
  single.objective = [=, exact = problem.objective](const double* x) {
    return static_cast<float>(exact(rounded(x).data()));
  };
  if (problem.m == 0) return single;
  single.constraints = [=, m = problem.m, exact = problem.constraints](const double* x, double* c) {
    exact(rounded(x).data(), c);
    round(Span(c, m));
  };
  return single;
}

TestProblem reaction_fit(double tolerance) {
  TestProblem problem("reaction_fit", 2, 0);
  problem.solution = {1.2, 0.4};
  problem.lower = {0, 0};
  problem.start = {0.5, 1.5};
  problem.best_objective = 0;
  std::array<double, 5> measured{};
  State exact{1, 0};
  for (double& value : measured) {
    integrate(problem.solution.data(), 1, 1e-12, exact);
    value = exact[1];
  }
  problem.objective = [=](const double* rates) {
    State u{1, 0};
    double sum = 0;
    for (const double value : measured) {
      integrate(rates, 1, tolerance, u);
      sum += std::pow(u[1] - value, 2);
    }
    return sum;
  };
  return problem;
}

}  // namespace keel::test
