// Sizes of rows and variables where the Jacobian is known only by products.
//
// J times a random vector shows the size of every row at once, and J' that of every column. Each
// estimate here is the largest of a few such probes, since the terms of one may cancel.
//
// A preconditioner is written for the model's units, and outlives a change of them only if all the
// variables that it covers change alike. So with one, the variables form at most two groups, with
// one size each: the state that it covers, and the control. They are told apart by the curvature of
// f, which is also what makes their units matter to a Krylov method.
#pragma once

#include "core/local_curvature.hpp"
#include "model/scaled_model.hpp"

namespace keel {

// Every call but the constructor and felt_length() is collective. Where a product is undefined, it
// tells nothing.
class ProductSizes {
 public:
  ProductSizes(ScaledModel& model, LocalCurvature& curvature, const Reducer& reducer);

  // At the start, in the model's units. `lengths` holds the known sizes, zero where one is wanted,
  // and a negative value for a fixed variable. It stays zero where nothing tells.
  void complete(const Iterate& w, Span lengths);

  // Raises each row's size to its largest term, |J_ij| lengths_j. One with none gets zero.
  void raise_rows(const Iterate& w, View lengths, Span row_sizes);

  // The shortest move of a variable that changes some row by its size in the last raise_rows().
  double felt_length(Index j) const { return columns_.empty() ? kInfinity : 1 / columns_[j]; }

  // With a preconditioner, gives each variable the length of its group.
  void level(Span lengths) const;

  // After a change of units: tells the model what that did to the preconditioned variables.
  void follow_units() const;

 private:
  bool grouped() const { return model_.offers().preconditioner; }
  void probe_rows(const Iterate& w, View lengths);
  void probe_columns(const Iterate& w, View row_sizes);
  void spread_along_rows(const Iterate& w, Span lengths);
  void probe_curvature(const Iterate& w);
  double curvature_gap() const;
  double misfit_as_state(const Iterate& w, double least, double most);
  void find_groups(const Iterate& w);
  double preconditioned_norm(const Iterate& w);
  void find_gain(const Iterate& w);
  void find_condition(const Iterate& w);
  void size_groups(const Iterate& w, Span lengths);

  ScaledModel& model_;
  LocalCurvature& curvature_;
  const Reducer& reducer_;

  // Global indices, which make the random vectors the same on any number of ranks.
  std::int64_t first_column_ = 0;
  std::int64_t first_row_ = 0;

  // The largest term of a row over the least singular value of J, as the preconditioner has it.
  double condition_ = 1;

  // The norm of A^-1 C: how far a unit move of the control can move the state.
  double gain_ = 0;

  // All are empty where the Jacobian is stored.
  Vector rows_;
  Vector columns_;  // with a preconditioner, curvatures while complete() runs, and else zeros
  Vector by_row_;
  Vector by_column_;
  std::vector<char> groups_;
};

}  // namespace keel
