// A problem with pairs, as a smooth one:
//
//     minimize f(x) + sum_k weight_k a_k b_k   subject to the rows, with their slacks,
//
// where a_k and b_k are the gaps of pair k. A *branch* closes one side of each pair, by fixing its
// variable, and has no weights. All of these share one pattern.
#pragma once

#include "transform/pairs/layout.hpp"
#include "transform/reformulation.hpp"

namespace keel {

std::unique_ptr<Reformulation> reformulate_pairs(const Problem& problem, Context& context);

namespace pairs {

class PairProblem final : public Reformulation {
 public:
  PairProblem(const Problem& original, Layout layout, Context& context);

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

  // Removes the weights, and opens every side.
  void open();

  // Closes this side of a pair, or the other if its variable is held at its opposite bound.
  void close(Index pair, int side);
  bool closed(Side side) const;

  // Takes the weighted products out of a result's objective and multipliers.
  void remove_penalty(Result& result) const;

  Vector weights;  // by pair

 private:
  std::string added_variable_label(Index k) const override;
  std::string added_row_label(Index k) const override;
  void give_callbacks();
  void give_patterns();
  double penalty(const double* x) const;
  void add_penalty_gradient(const double* x, double factor, double* g) const;
  void add_linear_terms(const double* x, double* c) const;

  int objective(const double* x, double* f) const;
  int gradient(const double* x, double* g) const;
  int constraints(const double* x, double* c) const;
  int jacobian(const double* x, double* values) const;
  int hessian(const double* x, double weight, const double* y, double* values) const;
  int product(const double* x, const double* v, double* out) const;
  int transposed_product(const double* x, const double* v, double* out) const;
  int hessian_product(const double* x, double weight, const double* y, const double* v,
                      double* out) const;

  Layout layout_;
  Layout latest_;  // as the bounds are now
  Vector lower_;   // of the variables, with every side open
  Vector upper_;
  Vector rows_;  // room for c
};

}  // namespace pairs
}  // namespace keel
