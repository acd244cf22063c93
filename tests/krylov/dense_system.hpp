// A seeded random augmented system, with its solution by Gaussian elimination.
#pragma once

#include <random>

#include "linalg/krylov/system.hpp"
#include "linalg/sparse.hpp"

namespace keel::test {

inline Vector random_vector(Index size, std::mt19937& random, double lowest = -1,
                            double highest = 1) {
  std::uniform_real_distribution<double> uniform(lowest, highest);
  Vector v(size);
  for (double& entry : v) entry = uniform(random);
  return v;
}

// The solution of a x = b, where a is given by rows.
inline Vector eliminate(std::vector<Vector> a, Vector b) {
  const Index order = length(b);
  for (Index k = 0; k < order; ++k) {
    Index pivot = k;
    for (Index i = k; i < order; ++i) {
      if (std::abs(a[i][k]) > std::abs(a[pivot][k])) pivot = i;
    }
    std::swap(a[k], a[pivot]);
    std::swap(b[k], b[pivot]);
    for (Index i = 0; i < order; ++i) {
      if (i == k) continue;
      const double factor = a[i][k] / a[k][k];
      axpy(-factor, a[k], a[i]);
      b[i] -= factor * b[k];
    }
  }
  for (Index k = 0; k < order; ++k) b[k] /= a[k][k];
  return b;
}

// J is dense; M and P are diagonal, and the identity while they are empty.
class DenseOperator : public KrylovOperator {
 public:
  DenseOperator(Index m, Index n, std::mt19937& random)
      : pattern(Pattern::dense(m, n)), values(random_vector(m * n, random)) {}

  double& at(Index i, Index j) { return values[j * pattern.rows + i]; }

  void multiply(View v, Span out) override {
    if (products_left-- == 0) throw std::bad_exception();
    keel::multiply(pattern, values, v, out);
  }
  void multiply_transposed(View v, Span out) override {
    keel::multiply_transposed(pattern, values, v, out);
  }
  bool preconditioned() const override { return !p_diagonal.empty(); }
  void precondition(View v, Span out) override { divide(v, p_diagonal, out); }
  bool weighted() const override { return !m_diagonal.empty(); }
  void inverse_weight(View v, Span out) override { divide(v, m_diagonal, out); }

  // (p, q).
  Vector solve(double delta, View w, View z) {
    const Index n = pattern.columns;
    const Index order = n + pattern.rows;
    std::vector<Vector> k(order, Vector(order));
    for (Index j = 0; j < n; ++j) k[j][j] = weighted() ? m_diagonal[j] : 1;
    for (Index i = n; i < order; ++i) {
      k[i][i] = -delta;
      for (Index j = 0; j < n; ++j) k[i][j] = k[j][i] = at(i - n, j);
    }
    Vector b(order);
    copy(w, b);
    copy(z, Span(b).subspan(n));
    return eliminate(k, b);
  }

  Pattern pattern;
  Vector values;
  Vector m_diagonal;
  Vector p_diagonal;
  std::int64_t products_left = -1;  // J v throws when this reaches 0

 private:
  static void divide(View v, View diagonal, Span out) {
    for (Index i = 0; i < length(v); ++i) out[i] = diagonal.empty() ? v[i] : v[i] / diagonal[i];
  }
};

// sqrt((a - b)' diag(weights)^power (a - b)); empty weights are 1, and an empty b is 0.
inline double distance(View a, View b, View weights = {}, double power = 1) {
  double sum = 0;
  for (Index i = 0; i < length(a); ++i) {
    const double gap = a[i] - (b.empty() ? 0 : b[i]);
    sum += gap * gap * (weights.empty() ? 1 : std::pow(weights[i], power));
  }
  return std::sqrt(sum);
}

}  // namespace keel::test
