#include "analysis/contradiction.hpp"

namespace keel {
namespace {

// The ends of the ranges are differences of numbers near 1, and so are uncertain by this much.
constexpr double kRoundingError = 1e-13;

class FeasibilitySimplex {
 public:
  FeasibilitySimplex(Tableau& tableau, std::span<const Range> ranges, double tolerance)
      : tableau_(tableau), ranges_(ranges), tolerance_(tolerance), values_(ranges.size()) {
    for (Index k = 0; k < length(ranges); ++k) values_[k] = nearest_in_range(k, 0);
  }

  Combination run(Budget& budget) {
    for (Index pivots = 0;; ++pivots) {
      // The largest violation leads to the end quickly, and Bland's rule surely.
      bland_ = pivots > length(ranges_);
      Combination found = shortest_contradiction(budget);
      if (!found.empty() || budget.spent()) return found;
      const Index leaving = choose_relation();
      if (leaving < 0) return {};
      const Relation& relation = tableau_.relations()[leaving];
      const Index entering = choose_vector(relation);
      if (entering < 0) return {};
      values_[relation.basic] = nearest_in_range(relation.basic, values_[relation.basic]);
      tableau_.pivot(leaving, entering, budget);
    }
  }

 private:
  double nearest_in_range(Index k, double value) const {
    return project(value, ranges_[k].lower, ranges_[k].upper);
  }

  double uncertainty(double weight, double value) const {
    return std::abs(weight) * (kRoundingError + tolerance_ * std::abs(value));
  }

  // Whether sign * (the sum of the terms) is negative for all values in range.
  bool always_negative(const Combination& terms, double sign) const {
    double largest = 0;
    for (const auto& [k, weight] : terms) {
      const double end = sign * weight > 0 ? ranges_[k].upper : ranges_[k].lower;
      largest += sign * weight * end + uncertainty(weight, end);
    }
    return largest < 0;
  }

  Combination shortest_contradiction(Budget& budget) const {
    Combination shortest;
    double work = 0;
    for (const auto& [basic, terms] : tableau_.relations()) {
      work += length(terms);
      for (const double sign : {1.0, -1.0}) {
        if ((!shortest.empty() && shortest.size() <= terms.size()) || !always_negative(terms, sign))
          continue;
        shortest = terms;
        for (Weighted& term : shortest) term.weight *= sign;
      }
    }
    budget.pay_for(work);
    return shortest;
  }

  // Sets the basic values, and returns a relation whose own is out of range, or -1.
  Index choose_relation() {
    Index chosen = -1;
    double best = -kInfinity;
    for (Index r = 0; r < length(tableau_.relations()); ++r) {
      const auto& [basic, terms] = tableau_.relations()[r];
      double sum = 0;
      double doubt = 0;
      for (const auto& [k, weight] : terms) {
        if (k != basic) sum += weight * values_[k];
        doubt += uncertainty(weight, k != basic ? values_[k] : 0);
      }
      const double own = weight_of(terms, basic);
      values_[basic] = -sum / own;
      const double violation = std::abs(values_[basic] - nearest_in_range(basic, values_[basic]));

      // Three times, so that a relation whose terms cannot move passes always_negative().
      if (violation * std::abs(own) <= 3 * doubt) continue;
      const double merit = bland_ ? -basic : violation;
      if (merit <= best) continue;
      best = merit;
      chosen = r;
    }
    return chosen;
  }

  // A nonbasic vector whose value can move so as to bring the basic one towards its range, or -1.
  Index choose_vector(const Relation& relation) const {
    const auto& [basic, terms] = relation;
    const double needed =
        weight_of(terms, basic) * (values_[basic] - nearest_in_range(basic, values_[basic]));
    Index chosen = -1;
    double best = 0;
    for (const auto& [k, weight] : terms) {
      const double room = (needed > 0) == (weight > 0) ? ranges_[k].upper - values_[k]
                                                       : values_[k] - ranges_[k].lower;
      if (k == basic || room <= 0) continue;
      if (bland_) return k;

      // Of those that can do the whole job, the largest weight makes the most stable pivot.
      const double merit = std::abs(weight) * std::min(1.0, std::abs(weight * room / needed));
      if (merit <= best) continue;
      best = merit;
      chosen = k;
    }
    return chosen;
  }

  Tableau& tableau_;
  std::span<const Range> ranges_;
  double tolerance_;
  Vector values_;
  bool bland_ = false;
};

}  // namespace

Combination find_contradiction(Tableau& tableau, std::span<const Range> ranges, double tolerance,
                               Budget& budget) {
  return FeasibilitySimplex(tableau, ranges, tolerance).run(budget);
}

}  // namespace keel
