// The problems of sections 9.4 and 9.5 of Estrin, Friedlander, Orban and Saunders (2018). Their
// linear rows come first, and are marked.
#pragma once

#include "problems/test_problem.hpp"

namespace keel::test {

// The hanging chain of COPS (Dolan, Moré and Munson 2004) on `steps` intervals: 2 steps + 2
// variables, steps + 2 linear rows, and the nonlinear row that fixes its length.
TestProblem chain(Index steps);

// Flow in a channel, from COPS: u'''' = R (u' u'' - u u''') with R = 10, by collocation at four
// points of each interval. It has 8 steps variables, as many rows, half of them linear, and no
// objective.
TestProblem channel(Index steps);

// The rank-two relaxation of the maximum stable set problem, on the graph of 45 vertices and 72
// edges that comes from the Steiner triple system of order 9: 90 variables and 73 rows, as in MSS1.
// At the start, all ones, the Jacobian has rank 45.
TestProblem stable_set();

}  // namespace keel::test
