// One solve in a process of its own, so that its time and peak memory owe nothing to the others.
#pragma once

#include <chrono>
#include <functional>

#include "bench/mode.hpp"
#include "problems/harness.hpp"

namespace keel::bench {

struct Measurement {
  bool right = false;  // claimed solved, and confirmed from the problem's own functions
  double variables = 0;
  double wall = kNaN;       // seconds to build or read the problem, and to solve it
  double own = kNaN;        // seconds in the solver, outside the problem's functions
  double megabytes = kNaN;  // the peak, with the problem's data and the libraries' touched pages
  double iterations = kNaN;
  double jacobian_products = kNaN;
  double hessian_products = kNaN;
  double objective = kNaN;
};

using MakeProblem = std::function<test::TestProblem()>;

// A crash or a timeout gives a Measurement that is not right. A quick solve is repeated, each time
// in a fresh process, and the fastest counts.
Measurement measure_keel(const MakeProblem& make, const Settings& settings,
                         test::Form form = test::Form::kMatrices);
Measurement measure_ipopt(const MakeProblem& make, const Settings& settings);

// Violation at most 1e-6; stationarity and complementarity at most 1e-5.
bool is_right(const test::TestProblem& problem, const test::Result& result);

// The processor time of the fastest of several runs, so that one which allocates does not count.
double least_processor_seconds(const std::function<void()>& action);

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace keel::bench
