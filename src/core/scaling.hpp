// The units that the methods work in, and the sizes that they were chosen from.
#pragma once

#include "core/iterate.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// The methods see objective * f, variables[j] * x[j] and rows[i] * c[i]. Factors are powers of
// two, so that converting loses nothing.
struct Scaling {
  double objective = 1;
  Vector variables;
  Vector rows;
};

// Scaling brings each variable to a size of 1, and the largest term of each function to this size.
inline double function_size(bool stored_jacobian) { return stored_jacobian ? 10 : 1; }

// A bound counts for at most this length in scaled units. A larger one comes from a far origin.
inline constexpr double kLargestBound = 10;

// A point is far out when some variable has moved this many times its typical size.
inline constexpr double kFarOut = 1e3;

// This many times, the rounding of a row can hide its violation.
inline constexpr double kLostInRounding = 1e10;

// How the scaled model relates to the user's.
struct Units {
  Scaling scaling;

  // Estimated at the start, in the user's units: how far each variable typically moves. Zero for a
  // fixed variable.
  Vector typical;

  // The factors of keel_set_scaling; 0 or empty where none were given.
  double declared_objective = 0;
  View declared_variables;
  View declared_rows;

  // By row, in the user's units: the size of the terms in fixed variables.
  View fixed_terms;

  bool fixed(Index j) const { return typical[j] == 0; }
  double scaled_typical(Index j) const { return typical[j] * scaling.variables[j]; }

  // The scaled size of the user's unit, or of the declared size if that is smaller. These involve
  // no estimate.
  double of_objective() const { return scaling.objective / std::max(1.0, declared_objective); }
  double of_variable(Index j) const { return unit(scaling.variables, declared_variables, j); }
  double of_row(Index i) const { return unit(scaling.rows, declared_rows, i); }

 private:
  static double unit(View factors, View declared, Index k) {
    return declared.empty() ? factors[k] : factors[k] / std::max(1.0, declared[k]);
  }
};

// Writes these parts of w in the user's units.
void to_user_units(const Scaling& scaling, const Iterate& w, Span x, Span y, Span c,
                   Span lagrangian_gradient);

// Converts an evaluated iterate to units that are `change` times the present ones.
void change_units(const Scaling& change, const Pattern& jacobian, Iterate& w);

}  // namespace keel
