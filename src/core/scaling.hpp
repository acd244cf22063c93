// The units that the methods work in, and the typical sizes that they were chosen from.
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

// How large f and each variable typically are, in the user's units, as estimated at the start.
// They stand in for the size of a quantity that is going to zero.
struct Sizes {
  double objective = 1;
  Vector variables;
  View fixed_terms;  // by row: the size of the terms that the methods do not see
};

// A variable counts as zero below this share of its typical size, and is then measured against
// that share instead of against itself.
inline constexpr double kZeroShare = 1e-4;

// That least length, in the user's units. A typical size is only an estimate, and one that is far
// too large must not hide errors of whole units.
inline double least_length(double typical) { return std::min(kZeroShare * typical, 1.0); }

// A point is far out when some variable is this many times its typical size.
inline constexpr double kFarOut = 1e3;

// Writes these parts of w in the user's units.
void to_user_units(const Scaling& scaling, const Iterate& w, Span x, Span y, Span c,
                   Span lagrangian_gradient);

// Converts an evaluated iterate to units that are `change` times the present ones.
void change_units(const Scaling& change, const Pattern& jacobian, Iterate& w);

}  // namespace keel
