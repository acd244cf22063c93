#include "analysis/tableau.hpp"

namespace keel {

double weight_of(const Combination& terms, Index index) {
  const auto found = std::ranges::lower_bound(terms, index, {}, &Weighted::index);
  return found != terms.end() && found->index == index ? found->weight : 0;
}

Tableau::Tableau(std::vector<Relation> relations, Index vectors, double tolerance)
    : relations_(std::move(relations)), holders_(vectors), tolerance_(tolerance) {
  for (Index r = 0; r < length(relations_); ++r) {
    for (const Weighted& term : relations_[r].terms) holders_[term.index].push_back(r);
  }
}

const std::vector<Index>& Tableau::relations_with(Index vector) {
  std::vector<Index>& holders = holders_[vector];
  std::ranges::sort(holders);
  holders.erase(std::unique(holders.begin(), holders.end()), holders.end());
  std::erase_if(holders, [&](Index r) { return weight_of(relations_[r].terms, vector) == 0; });
  return holders;
}

// result_ = from + a multiple of `with` that cancels the vector.
void Tableau::eliminate(Index vector, const Combination& from, const Combination& with) {
  const double multiple = -weight_of(from, vector) / weight_of(with, vector);
  result_.clear();
  auto next = from.begin();
  for (const auto& [index, weight] : with) {
    for (; next != from.end() && next->index < index; ++next) result_.push_back(*next);
    const double present = next != from.end() && next->index == index ? (next++)->weight : 0;
    const double sum = present + multiple * weight;
    if (std::abs(sum) > tolerance_ * std::abs(present)) result_.push_back({index, sum});
  }
  result_.insert(result_.end(), next, from.end());
}

void Tableau::pivot(Index relation, Index vector, Budget& budget) {
  const Combination& with = relations_[relation].terms;
  for (const Index other : relations_with(vector)) {
    if (other == relation) continue;
    Combination& terms = relations_[other].terms;
    eliminate(vector, terms, with);
    for (const Weighted& term : with) {
      if (weight_of(terms, term.index) == 0) holders_[term.index].push_back(other);
    }
    budget.pay_for(length(terms) + length(with));
    std::swap(terms, result_);
  }
  relations_[relation].basic = vector;
}

void Tableau::shorten(Budget budget) {
  for (bool shortened = true; shortened;) {
    shortened = false;
    for (Index r = 0; r < length(relations_) && !budget.spent(); ++r) {
      if (shorten(r, budget)) shortened = true;
    }
  }
}

// A pivot trades a vector of another relation for the basic one of this. It gains only if a second
// term cancels too, which takes a relation of three terms or more.
bool Tableau::shorten(Index relation, Budget& budget) {
  const Combination& with = relations_[relation].terms;
  for (Index k = 0; length(with) > 2 && k < length(with) && !budget.spent(); ++k) {
    const Index vector = with[k].index;
    std::int64_t gain = 0;
    for (const Index other : relations_with(vector)) {
      if (other == relation) continue;
      const Combination& terms = relations_[other].terms;
      eliminate(vector, terms, with);
      budget.pay_for(length(terms) + length(with));
      gain += length(terms) - length(result_);
    }
    if (gain <= 0) continue;
    pivot(relation, vector, budget);
    return true;
  }
  return false;
}

}  // namespace keel
