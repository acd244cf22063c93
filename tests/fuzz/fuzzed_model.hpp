// A small model whose sizes and faults a fuzzer chooses, and whose callbacks check the promises
// made to them:
//
//     f = sum (x_j - j)^2 + sin(x_j),   c_i = sum cos(i j + j) x_j + (i odd) x_(i mod n)^2.
#pragma once

#include <functional>
#include <stdexcept>

#include "fuzz/require.hpp"
#include "problems/test_problem.hpp"

namespace keel::test {

struct FuzzedModel {
  FuzzedModel(Index variables, Index rows)
      : n(variables), m(rows), lower(n, -kInfinity), upper(n, kInfinity) {}

  Index n;
  Index m;
  Vector lower;
  Vector upper;
  Triplets jacobian;  // as last accepted, from 0; they may lack entries or repeat them
  Triplets hessian;

  int countdown = 0;  // the call at which `fault` runs
  std::function<int(Span out)> fault;
  bool stopped = false;

  bool squares(Index i, Index j) const { return i % 2 == 1 && j == i % n; }

  double row(const double* x, Index i) const {
    double sum = 0;
    for (Index j = 0; j < n; ++j) sum += (std::cos(i * j + j) + (squares(i, j) ? x[j] : 0)) * x[j];
    return sum;
  }

  double slope(const double* x, Index i, Index j) const {
    return std::cos(i * j + j) + (squares(i, j) ? 2 * x[j] : 0);
  }

  double curvature(const double* x, double weight, const double* y, Index j) const {
    double sum = weight * (2 - std::sin(x[j]));
    for (Index i = 0; i < m; ++i) sum += squares(i, j) ? 2 * y[i] : 0;
    return sum;
  }

  // Writes entry(0), ..., entry(size - 1).
  template <class Entry>
  int answer(const double* x, double* out, Index size, Entry entry) {
    require(!stopped, "no callback runs after a stop");
    for (Index j = 0; j < n; ++j) {
      require(std::isfinite(x[j]), "x is finite");
      require(x[j] >= lower[j] && x[j] <= upper[j], "x is within its bounds");
    }
    for (Index k = 0; k < size; ++k) out[k] = entry(k);
    return --countdown == 0 ? fault(Span(out, size)) : KEEL_OK;
  }

  static FuzzedModel& of(void* user) { return *static_cast<FuzzedModel*>(user); }

  static int objective(const double* x, double* out, void* user) {
    return of(user).answer(x, out, 1, [&](Index) {
      double sum = 0;
      for (Index j = 0; j < of(user).n; ++j) sum += (x[j] - j) * (x[j] - j) + std::sin(x[j]);
      return sum;
    });
  }

  static int gradient(const double* x, double* out, void* user) {
    return of(user).answer(x, out, of(user).n,
                           [&](Index j) { return 2 * (x[j] - j) + std::cos(x[j]); });
  }

  static int constraints(const double* x, double* out, void* user) {
    return of(user).answer(x, out, of(user).m, [&](Index i) { return of(user).row(x, i); });
  }

  static int jacobian_values(const double* x, double* out, void* user) {
    const Triplets& at = of(user).jacobian;
    return of(user).answer(x, out, at.size(),
                           [&](Index k) { return of(user).slope(x, at.rows[k], at.columns[k]); });
  }

  static int hessian_values(const double* x, double weight, const double* y, double* out,
                            void* user) {
    const Triplets& at = of(user).hessian;
    return of(user).answer(x, out, at.size(), [&](Index k) {
      return at.rows[k] == at.columns[k] ? of(user).curvature(x, weight, y, at.rows[k]) : 0;
    });
  }

  template <bool kTransposed>
  static int product(const double* x, const double* v, double* out, void* user) {
    FuzzedModel& model = of(user);
    return model.answer(x, out, kTransposed ? model.n : model.m, [&](Index to) {
      double sum = 0;
      for (Index from = 0; from < (kTransposed ? model.m : model.n); ++from) {
        sum += v[from] * (kTransposed ? model.slope(x, from, to) : model.slope(x, to, from));
      }
      return sum;
    });
  }

  static int hessian_product(const double* x, double weight, const double* y, const double* v,
                             double* out, void* user) {
    return of(user).answer(x, out, of(user).n,
                           [&](Index j) { return of(user).curvature(x, weight, y, j) * v[j]; });
  }

  static int preconditioner(const double* x, const double* v, double* out, void* user) {
    return of(user).answer(x, out, of(user).m, [&](Index i) { return v[i] / (i + 1); });
  }
};

}  // namespace keel::test
