// Seeded random models, defined everywhere, with a plain evaluation of their own.
#pragma once

#include "nl/evaluation.hpp"
#include "nl/nl_text.hpp"

namespace keel::test {

// They mix every operator that has a derivative, conditionals, defined variables, long sums inside
// functions, and terms that rows have in common.
struct RandomModel {
  explicit RandomModel(unsigned seed);

  NlText nl;
  Numbers x;
  Numbers multipliers;
  Entries values;  // at x
};

}  // namespace keel::test
