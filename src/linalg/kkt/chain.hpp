// A chain of ways to factor the equilibrated matrix A, from the fastest to the safest. Every matrix
// starts from the first link, so results do not depend on earlier matrices.
#pragma once

#include <memory>

#include "linalg/kkt/refinement.hpp"
#include "linalg/kkt/scaled_kkt.hpp"

namespace keel {

// What a chain works on. The references outlive it.
struct ChainSetting {
  const ScaledKkt& matrix;
  double flops;  // of L D L' in the matrix's order
  double nonzeros;
  std::int64_t& factorizations;
  FactorControl& control;

  // Whether the mean length of L's columns, weighted by their work, is too small for dense blocks
  // to pay.
  bool has_short_columns() const { return flops < 20 * nonzeros; }
};

// Up to this order a dense factorization costs less than ordering a sparse one.
inline constexpr Index kDenseOrder = 32;

// Up to this order a second factorization costs so little that no verdict of "nonconvex" need rest
// on enlarged pivots.
inline constexpr Index kSmallOrder = 1000;

class FactorChain {
 public:
  virtual ~FactorChain() = default;

  virtual void set_threads(int /*threads*/) {}

  // Goes down the chain until a link settles the inertia. `least_squares`: the Hessian is a
  // positive diagonal, with no low-rank term.
  virtual Inertia factor(bool least_squares) = 0;

  // v = A^-1 v, roughly.
  virtual void solve(Span v) = 0;

  // The present link stands for A + shift() diag(I, -I). It is zero unless A seems singular.
  virtual double shift() const = 0;

  // Whether the present link pivots or is orthogonal, so that a poor solution is A's own doing.
  virtual bool stable() const = 0;

  // After a poor solution: moves to a safer link with the same inertia. False, with the factor as
  // it was, if there is none.
  virtual bool move_on(const BackwardError& error) = 0;
};

// Keel's simplicial and multifrontal L D L'.
std::unique_ptr<FactorChain> make_builtin_chain(const ChainSetting& setting);

// CHOLMOD and SPQR alone. Needs has_gpl_libraries().
std::unique_ptr<FactorChain> make_suitesparse_chain(const ChainSetting& setting);

}  // namespace keel
