// The questions whose answers come from a problem that was solved in place of the user's. That one
// begins with the user's variables and rows. The added ones are given no shift and no weight, and
// are left out of the answers.
#pragma once

#include "analysis/analysis.hpp"

namespace keel {

class DerivedAnalysis {
 public:
  DerivedAnalysis(const Problem& original, const Problem& derived, Context& context)
      : inner(derived, context), original_(original), derived_(derived) {}

  // As in Analysis.
  void sensitivity(View variable_shift, View constraint_shift, Span dx, Span dy, Span dz);
  void adjoint(View w, Span by_variable_shift, Span by_constraint_shift);
  void parameter_sensitivity(std::span<const Index> parameters, View shifts, Span dx, Span dy,
                             Span dz);
  void parameter_adjoint(View w, std::span<const Index> parameters, Span gradient);
  const BoundList& weakly_active();
  const Conflict& find_conflict();

  // The bounds of a list that the user's problem has.
  BoundList users_part(const BoundList& bounds) const;
  Conflict users_part(const Conflict& conflict) const;

  Analysis inner;

 private:
  std::vector<Index> derived_nodes(std::span<const Index> parameters) const;
  const expression::Formulas& formulas() const;

  const Problem& original_;
  const Problem& derived_;
  BoundList weak_;
  Conflict conflict_;
};

}  // namespace keel
