// Linear relations among a list of vectors, kept as a simplex tableau.
//
// Each relation says that a weighted sum of the vectors is zero. It has one basic vector, which
// appears in no other relation. The nonbasic vectors are independent, so each relation is a
// circuit: no smaller part of its vectors is dependent. A pivot keeps all of that true.
#pragma once

#include "analysis/budget.hpp"
#include "linalg/vector.hpp"

namespace keel {

struct Weighted {
  Index index = 0;
  double weight = 0;
};

// By increasing index.
using Combination = std::vector<Weighted>;

// 0 if the index is not among the terms.
double weight_of(const Combination& terms, Index index);

struct Relation {
  Index basic = 0;
  Combination terms;
};

class Tableau {
 public:
  // A sum that cancels to within `tolerance` of its terms counts as zero.
  Tableau(std::vector<Relation> relations, Index vectors, double tolerance);

  const std::vector<Relation>& relations() const { return relations_; }

  // Makes a vector of this relation its basic one, and eliminates it from the others.
  void pivot(Index relation, Index vector, Budget& budget);

  // Makes the pivots that lower the total number of terms, until none does or the budget is spent.
  void shorten(Budget budget);

 private:
  const std::vector<Index>& relations_with(Index vector);
  void eliminate(Index vector, const Combination& from, const Combination& with);
  bool shorten(Index relation, Budget& budget);

  std::vector<Relation> relations_;
  std::vector<std::vector<Index>> holders_;  // by vector: the relations that have held it
  double tolerance_;
  Combination result_;  // of eliminate()
};

}  // namespace keel
