// From the graph that the user built to sums of small terms.
#pragma once

#include "expression/graph.hpp"
#include "expression/terms/term_model.hpp"

namespace keel::expression {

// Takes only the nodes that the objective and the constraints reach.
TermModel to_terms(const Roots& formulas);

}  // namespace keel::expression
