// A problem with pairs, as a smooth one:
//
//     minimize f(x) + sum_k weight_k a_k b_k   subject to the rows, with their slacks,
//
// where a_k and b_k are the gaps of pair k. A *branch* closes one side of each pair, by fixing its
// variable, and has no weights. All of these share one pattern.
#pragma once

#include "transform/extension.hpp"
#include "transform/pairs/layout.hpp"

namespace keel {

std::unique_ptr<Reformulation> reformulate_pairs(const Problem& problem, Context& context);

namespace pairs {

class BranchSearch;

// f at a point, and its change over a typical move: sum |g_j| size_j, or with no gradient |f|.
struct ObjectiveScale {
  double value = 0;
  double change = 0;
  bool by_gradient = false;
};

class PairProblem final : public Extension {
 public:
  PairProblem(const Problem& original, const Layout& layout, Context& context);

  ~PairProblem() override;

  bool refresh() override;
  void complete_start(Span x) override;
  void solve(Rounds& rounds, const Round& first, Result& result) override;
  void correct(const Result& derived, Result& original) override;
  void settle(Result& derived) override;

  const std::vector<Pair>& pairs() const { return layout_.pairs; }
  double bound(Side side) const { return (side.upper ? upper_ : lower_)[side.variable]; }
  double gap(Side side, const double* x) const {
    return side.sign() * (x[side.variable] - bound(side));
  }

  // The pair whose smaller gap is the largest, and that gap over max(1, |bound|).
  struct Violation {
    Index pair = 0;
    double size = 0;
  };
  Violation violation(View x) const;
  std::string describe(Index pair) const;

  // The sum of a b over the pairs, with each gap over its size if those are given.
  double products(View x, View sizes) const;

  // With no weights. May throw Interrupt.
  ObjectiveScale objective_scale(View x, View sizes);

  // Removes the weights, and opens every side.
  void open();

  // Closes this side of a pair, or the other if its variable is held at its opposite bound.
  // Returns the side that it closed.
  int close(Index pair, int side);
  bool can_open(Side side) const { return lower_[side.variable] < upper_[side.variable]; }

  // The side with the smaller gap for its size, or in a tie the one that is pressed harder.
  int nearer_side(const Result& at, Index pair) const;

  bool has_objective() const { return static_cast<bool>(original_.objective); }

  // Takes the weighted products out of a result's objective and multipliers.
  void remove_penalty(Result& result) const;

  Vector weights;  // by pair

 private:
  std::string added_variable_label(Index k) const override;
  std::string added_row_label(Index k) const override;
  bool closed(Side side) const;
  double added_value(const double* x) const override;
  void add_gradient(const double* x, double* g) const override;
  void add_hessian(double weight, double* entries) const override;
  void add_hessian_product(double weight, const double* v, double* out) const override;
  static std::vector<LinearTerm> linear_terms(const Problem& original, const Layout& layout);

  Layout layout_;
  Layout latest_;  // as the bounds are now
  Vector lower_;   // of the variables, with every side open
  Vector upper_;
  Vector rows_;  // room for c
  Vector gradient_;
  std::unique_ptr<BranchSearch> search_;
};

}  // namespace pairs
}  // namespace keel
