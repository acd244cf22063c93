// From one problem to another of any size, with the maps between them.
//
// Each variable and each row of the derived problem either stands for one of the original's, or is
// added. The same two maps carry x, z and their sensitivities, and c, y and theirs.
#pragma once

#include "model/problem.hpp"

namespace keel {

// For each variable, or each row, of the derived problem: its index in the original, or kAdded.
class IndexMap {
 public:
  static constexpr Index kAdded = -1;

  explicit IndexMap(std::vector<Index> sources) : sources_(std::move(sources)) {}

  Index size() const { return length(sources_); }
  Index source(Index k) const { return sources_[k]; }

  // Each copies the entries that both problems have, and leaves the others as they are.
  void forth(View original, Span derived) const;
  void back(View derived, Span original) const;

  // For each of the original's `count` entries: its index in the derived problem, or kAdded.
  std::vector<Index> inverse(Index count) const;

 private:
  std::vector<Index> sources_;
};

// For a problem whose Lagrangian has no curvature at a solution. `linear`: nor has any function.
void give_zero_hessian(Problem& problem, bool linear);

// A subclass gives the derived problem its callbacks, which may point to the subclass itself.
class Transform {
 public:
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;

  const Problem& problem() const { return derived_; }
  const IndexMap& variables() const { return variables_; }
  const IndexMap& rows() const { return rows_; }

 protected:
  // Carries over the bounds, the scale factors, the linear rows and the labels, so that messages
  // speak of the user's model. A subclass that adds entries must label them.
  Transform(const Problem& original, IndexMap variables, IndexMap rows);
  ~Transform() = default;

  // The bounds and the scale factors again, after a change in the original.
  void carry_numbers();

  const Problem& original_;
  IndexMap variables_;
  IndexMap rows_;
  Problem derived_;
};

}  // namespace keel
