// Finds the patterns that the user did not give.
//
// Probing sees only what the model does near one point. It misses a term behind a branch that is
// not taken there, one that is lost in the rounding of a far larger one, and the columns of fixed
// variables. So the patterns can be probed again where a solve ends.
#pragma once

#include "core/context.hpp"
#include "model/problem.hpp"

namespace keel {

// What the options ask for.
PatternRequest pattern_request(const Problem& problem, bool stores_jacobian,
                               const Options& options);

// Probes around x for the patterns that `known` requests, and returns those with what it has seen
// added. With `exactly` it probes from x itself, and otherwise from a random point nearby, since a
// start often has zeros that hide terms. May throw Interrupt.
FoundPatterns search_patterns(Problem problem, FoundPatterns known, View x, bool exactly,
                              Context& context);

}  // namespace keel
