// A problem whose Jacobian has no zeros.
#pragma once

#include "problems/test_problem.hpp"

namespace keel::test {

// Minimizes the sum of (x_j - 1)^2 / 2 + x_j^4 / 4 subject to A x = 0, with A pseudo-random and
// m < n. The Hessian is diagonal. The problem stores A, and lists its entries row by row.
TestProblem dense_rows(Index n, Index m);

}  // namespace keel::test
