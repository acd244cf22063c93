// A model whose kinks have been replaced by added variables and rows:
//
//     |u|        becomes  p + q,  with  u - p + q = 0
//     max(a, b)  becomes  b + p,  with  a - b - p + q = 0
//     min(a, b)  becomes  b - q,  with the same row.
//
// Here p, q >= 0. That is exact if p q = 0, and an epigraph without it. A *flat* maximum of three
// or more terms a_k becomes one variable t with the rows t - a_k >= 0, which is only an epigraph.
#pragma once

#include "expression/rewriting/kinks.hpp"

namespace keel::expression {

// One abs, min or max, with all that are written like it.
struct Kink {
  Index node = kNone;
  bool flat = false;
  std::vector<Index> terms;  // if it is flat

  bool operator==(const Kink&) const = default;
};

// The operands a and b of the rows above; u twice for abs.
std::array<Index, 2> sides_of(const Graph& graph, Index kink);

struct SmoothForm {
  // `kinks` are in rising order, and `alike` maps others to them. The constraints are those of
  // `given`, and then the added ones, in the order of the kinks. So are the variables.
  SmoothForm(const Formulas& given, const std::vector<Kink>& kinks, const Kinks& alike);

  Formulas formulas;
  std::vector<Index> nodes;       // for each of the given graph; kNone if it is not used
  std::vector<Index> parameters;  // of the given graph
};

}  // namespace keel::expression
