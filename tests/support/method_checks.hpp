// Checks that the tests of several methods share.
#pragma once

#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/problems.hpp"
#include "support/allocations.hpp"

namespace keel::test {

inline void expect_right(const Problems& problems, const std::string& options,
                         Form form = Form::kMatrices) {
  for (const TestProblem& problem : problems) {
    EXPECT_EQ(fault(problem, solve(problem, options, form)), "") << problem.name << ", " << options;
  }
}

// Solves the control problem with 1,001 and with 10,001 variables. The peak of memory, over the
// nonzeros of the Jacobian and Hessian, must be small and must not grow.
inline void expect_memory_in_proportion(const std::string& options) {
  const auto bytes_per_nonzero = [&](Index steps) {
    const TestProblem problem = oscillator_control(steps);
    Harness harness(problem, options);
    const AllocationWatch watch;
    const Result result = harness.solve();
    const auto peak = static_cast<double>(watch.peak_bytes());
    EXPECT_EQ(fault(problem, result), "") << problem.n << " variables";
    return peak / (problem.jacobian_pattern.size() + problem.hessian_pattern.size());
  };
  const double large = bytes_per_nonzero(3333);
  EXPECT_LT(large, 1.2 * bytes_per_nonzero(333));
  EXPECT_LT(large, 1000);
}

}  // namespace keel::test
