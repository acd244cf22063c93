// The verdict's test of the constraints: each must hold to its own resolution.
#pragma once

#include "core/local_curvature.hpp"
#include "core/optimality.hpp"
#include "core/verdict/inequality.hpp"

namespace keel {

// Every call that takes a point is collective.
class RowTest {
 public:
  RowTest(Model& model, const Units& units, const LocalCurvature& probes, const Reducer& reducer);

  std::span<const RowTerms> measure(const Iterate& w);

  // `moves` are those of the probes, which are made only if J is not stored or a row fails.
  Inequality run(const Iterate& w, View moves, double tol);

  // The rest follows run().
  double resolution(Index i) const { return resolutions_[i]; }
  double rounding(Index i) const { return terms_[i].rounding(); }
  double total(Index i) const { return terms_[i].total(units_.of_row(i)); }

  // Whether each violation is within its rounding plus `tol` of the user's unit.
  bool only_rounding_remains(const Iterate& w, double tol) const;

  // The largest rounding of a nonlinear model's row, over its unit or its bound.
  double blur(const Iterate& w) const;

 private:
  double violation(const Iterate& w, Index i) const;
  Inequality worst(const Iterate& w) const;
  void probe(const Iterate& w, View moves, double tol);

  Model& model_;
  const Units& units_;
  const LocalCurvature& probes_;
  const Reducer& reducer_;
  std::vector<RowTerms> terms_;
  Vector resolutions_;
  Vector x_;  // of a probe
  Vector c_;
  Vector linear_change_;
};

}  // namespace keel
