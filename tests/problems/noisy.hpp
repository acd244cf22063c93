// Test problems as simulations would give them.
#pragma once

#include "problems/test_problem.hpp"

namespace keel::test {

// Multiplies each value of f and c by 1 + level * u, where u in [-1, 1] is a hash of x and the
// seed. With `derivatives`, the first derivatives get such noise too.
TestProblem with_noise(const TestProblem& problem, double level, int seed = 0,
                       bool derivatives = false);

// Adds to f a staircase of random heights up to `height`, whose steps are `width` apart in each
// variable. Adaptive integrators have such jumps.
TestProblem with_jumps(const TestProblem& problem, double height, double width, int seed);

// Rounds x, f and c to single precision.
TestProblem in_single_precision(const TestProblem& problem);

// Fits the two rates of the reaction A -> B -> C, of second and first order, to five measurements
// of B. An adaptive Runge-Kutta method integrates it to this tolerance. The solution is (1.2, 0.4).
TestProblem reaction_fit(double tolerance);

}  // namespace keel::test
