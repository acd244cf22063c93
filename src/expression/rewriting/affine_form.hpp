// Tells whether two expressions are multiples of each other, however their sums were written.
#pragma once

#include <optional>

#include "expression/graph.hpp"

namespace keel::expression {

// constant + sum of coefficient * atom. An atom is any node but a sum or a multiple by a number.
struct AffineForm {
  struct Term {
    Index atom;
    double coefficient;
  };
  std::vector<Term> terms;
  double constant = 0;
};

class AffineForms {
 public:
  explicit AffineForms(const Graph& graph) : graph_(graph) {}

  // Takes one from `budget` for each node that it visits. False if that runs out, or at the first
  // variable if those are not wanted. An atom may come several times.
  bool expand(Index node, std::int64_t& budget, bool variables, AffineForm& form);

  // Sorts the terms, and merges those whose atoms are written alike.
  void merge(AffineForm& form);

  // The first node that is written like this one: the same operation on operands written alike.
  Index first_alike(Index node);

 private:
  bool alike(Index a, Index b) const;
  bool spread(Index node, double factor);

  const Graph& graph_;
  std::vector<Index> first_alike_;  // by node, once it is needed
  std::vector<AffineForm::Term> pending_;
};

// For merged forms: r, if the terms of `a` are r times those of `b`, to rounding.
std::optional<double> ratio(const AffineForm& a, const AffineForm& b);

// Whether a = b to the rounding of a few operations on numbers of this size.
inline bool same_to_rounding(double a, double b, double size = 0) {
  constexpr double kRoundings = 8 * std::numeric_limits<double>::epsilon();
  return std::isfinite(a - b) && std::abs(a - b) <= kRoundings * std::max(std::abs(a), size);
}

}  // namespace keel::expression
