#include "bench/measure.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <ctime>
#include <stdexcept>

#include "bench/ipopt.hpp"

namespace keel::bench {
namespace {

using test::Result;
using test::TestProblem;

constexpr double kViolation = 1e-6;
constexpr double kStationarity = 1e-5;
constexpr int kMostRepeats = 3;
constexpr double kRepeatBelowSeconds = 0.5;

template <class Out, class... In>
void add_timer(std::function<Out(In...)>& function, double& total) {
  if (!function) return;
  function = [inner = std::move(function), &total](In... in) {
    struct Timer {
      double& total;
      Stopwatch watch;
      ~Timer() { total += watch.seconds(); }
    } const timer{total, {}};
    return inner(in...);
  };
}

// solve(problem, finish) must call finish(problem, result).
template <class Solve>
Measurement measure_here(const MakeProblem& make, Solve solve) {
  const Stopwatch whole;
  TestProblem timed = make();
  double callback_seconds = 0;
  const auto add_timers = [&](auto&... each) { (add_timer(each, callback_seconds), ...); };
  add_timers(timed.objective, timed.gradient, timed.constraints, timed.jacobian, timed.hessian,
             timed.jacobian_product, timed.jacobian_transposed_product, timed.hessian_product,
             timed.preconditioner);
  Measurement out;
  const Stopwatch solving;
  solve(std::move(timed), [&](const TestProblem& problem, Result result) {
    out.own = solving.seconds() - callback_seconds;
    out.wall = whole.seconds();
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    out.megabytes = static_cast<double>(usage.ru_maxrss) / 1024;
    out.variables = problem.n;
    out.right = is_right(problem, result);
    out.iterations = result.statistics["iterations"];
    out.jacobian_products = result.statistics["jacobian_products"];
    out.hessian_products = result.statistics["hessian_products"];
    if (out.right) out.objective = problem.objective(result.x.data());
  });
  return out;
}

Measurement in_child(const std::function<Measurement()>& measure, int timeout) {
  std::array<int, 2> ends{};
  std::fflush(stdout);
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0) throw std::runtime_error("cannot start a process");
  Measurement result;
  if (child == 0) {
    alarm(timeout);
    try {
      result = measure();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "keel_bench: %s\n", error.what());
    }
    _exit(write(ends[1], &result, sizeof result) == sizeof result ? 0 : 1);
  }
  close(ends[1]);
  if (read(ends[0], &result, sizeof result) != sizeof result) result = {};
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return result;
}

template <class Solve>
Measurement fastest(const MakeProblem& make, const Settings& settings, Solve solve) {
  const auto measure = [&] { return measure_here(make, solve); };
  Measurement best = in_child(measure, settings.timeout);
  for (int k = 1; k < kMostRepeats && best.wall < kRepeatBelowSeconds && !settings.quick; ++k) {
    const Measurement next = in_child(measure, settings.timeout);
    if (next.wall < best.wall) best = next;
  }
  return best;
}

}  // namespace

Measurement measure_keel(const MakeProblem& make, const Settings& settings, test::Form form) {
  return fastest(make, settings, [&](TestProblem problem, auto finish) {
    test::Harness harness(std::move(problem), settings.options, form);
    finish(harness.problem(), harness.solve());
  });
}

double least_processor_seconds(const std::function<void()>& action) {
  constexpr int kRuns = 5;
  double least = kInfinity;
  for (int k = 0; k < kRuns; ++k) {
    const std::clock_t start = std::clock();
    action();
    least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return least;
}

Measurement measure_ipopt(const MakeProblem& make, const Settings& settings) {
  return fastest(make, settings, [](const TestProblem& problem, auto finish) {
    IpoptSolver ipopt(problem);
    finish(problem, ipopt.solve());
  });
}

bool is_right(const TestProblem& problem, const Result& result) {
  if (result.status != KEEL_SOLVED && result.status != KEEL_ACCEPTABLE) return false;
  const test::KktErrors errors = test::kkt_errors(problem, result);
  return errors.violation <= kViolation && errors.worst() <= kStationarity;
}

}  // namespace keel::bench
