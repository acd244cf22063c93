// What sensitivities cost beside a cold solve, at about 100,000 variables, in processor time.
#include <cstdio>
#include <ctime>

#include "bench/measure.hpp"
#include "linalg/noise.hpp"
#include "problems/problems.hpp"

namespace keel::bench {
namespace {

double processor_seconds(const std::function<void()>& action) {
  const std::clock_t began = std::clock();
  action();
  return static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
}

bool measure(const test::TestProblem& problem, const Settings& settings) {
  test::Harness harness(problem, settings.options);
  keel_solver* const solver = harness.handle();
  int status = KEEL_ERROR_STATE;
  const double cold = processor_seconds([&] { status = keel_solve(solver); });

  Vector row_shift(problem.m);
  Vector weights(problem.n);
  for (Index i = 0; i < problem.m; ++i) row_shift[i] = noise(i);
  for (Index j = 0; j < problem.n; ++j) weights[j] = noise(j, 1);
  Vector dx(problem.n);
  Vector dy(problem.m);
  Vector dz(problem.n);
  int code = KEEL_OK;
  const auto forward = [&] {
    code = std::min(
        code, keel_sensitivity(solver, nullptr, row_shift.data(), dx.data(), dy.data(), dz.data()));
  };
  const double first = processor_seconds(forward);
  const double further = least_processor_seconds(forward);
  const double adjoint = least_processor_seconds([&] {
    code = std::min(code, keel_sensitivity_adjoint(solver, weights.data(), dz.data(), dy.data()));
  });
  if (status != KEEL_SOLVED || code != KEEL_OK) {
    std::printf("%-22s failed: %s\n", problem.name.c_str(), keel_message(solver));
    return false;
  }
  const double predicted = dot(dy, row_shift);
  const double mismatch = std::abs(dot(weights, dx) - predicted) / std::abs(predicted);
  std::printf("%-22s%10d%10.3f%10.3f%10.4f%10.4f%12.1e\n", problem.name.c_str(), problem.n, cold,
              first / cold, further / cold, adjoint / cold, mismatch);
  return mismatch <= 1e-8;
}

bool run(const Settings& settings) {
  std::puts("The first sensitivity, a further one and an adjoint, as shares of the cold solve.");
  std::printf("%-22s%10s%10s%10s%10s%10s%12s\n", "problem", "variables", "cold s", "first",
              "further", "adjoint", "mismatch");
  const bool control = measure(test::oscillator_control(settings.quick ? 1000 : 33'333), settings);
  return measure(test::pde_control(2, settings.quick ? 30 : 224), settings) && control;
}

const Mode kSensitivity("sensitivity", "sensitivities of a solution, against a cold solve", run);

}  // namespace
}  // namespace keel::bench
