#include "linalg/inverse_lbfgs.hpp"

#include <gtest/gtest.h>

#include "krylov/dense_system.hpp"

namespace keel::test {
namespace {

constexpr Index kOrder = 7;

// B^-1 s, by elimination.
Vector hessian_times(InverseLbfgs& inverse, const Vector& s) {
  std::vector<Vector> b(kOrder, Vector(kOrder));
  for (Index j = 0; j < kOrder; ++j) {
    Vector unit(kOrder);
    unit[j] = 1;
    inverse.multiply(unit, b[j]);
  }
  return eliminate(b, s);
}

using Pairs = std::vector<std::pair<Vector, Vector>>;

// The textbook's two loops, on vectors.
Vector two_loops(std::span<const Pairs::value_type> pairs, double gamma, Vector v) {
  Vector alpha(pairs.size());
  for (Index i = length(pairs) - 1; i >= 0; --i) {
    const auto& [s, t] = pairs[i];
    alpha[i] = dot(s, v) / dot(s, t);
    axpy(-alpha[i], t, v);
  }
  scale(gamma, v);
  for (Index i = 0; i < length(pairs); ++i) {
    const auto& [s, t] = pairs[i];
    axpy(alpha[i] - dot(t, v) / dot(s, t), s, v);
  }
  return v;
}

TEST(InverseLbfgs, IsTheTwoLoopRecursionOnTheLatestDampedPairs) {
  constexpr std::size_t kMemory = 3;
  std::mt19937 random(1);
  const Reducer reducer;
  InverseLbfgs inverse(kOrder, reducer);
  inverse.reset(kMemory, 2);
  Pairs pairs;
  for (int k = 0; k < 8; ++k) {
    const Vector s = random_vector(kOrder, random);
    const Vector hs = hessian_times(inverse, s);
    Vector t = random_vector(kOrder, random);  // of either curvature
    inverse.update(s, t, hs, true);
    EXPECT_GE(dot(s, t), 0.1999 * dot(s, hs));
    EXPECT_NEAR(inverse.gamma() * dot(s, t), dot(s, s), 1e-9);
    pairs.emplace_back(s, t);

    const Vector v = random_vector(kOrder, random);
    Vector product(kOrder);
    inverse.multiply(v, product);
    const auto kept = std::span(pairs).last(std::min(kMemory, pairs.size()));
    EXPECT_LT(distance(product, two_loops(kept, inverse.gamma(), v)), 1e-9 * norm2(product));
    EXPECT_GT(dot(v, product), 0);
  }
}

TEST(InverseLbfgs, DoesNotGrowUnlessAllowedAndIgnoresAZeroStep) {
  const Reducer reducer;
  InverseLbfgs inverse(2, reducer);
  inverse.reset(3, 2);
  Vector t{-1, 0};
  inverse.update(Vector{0, 0}, t, Vector{0, 0}, true);
  EXPECT_EQ(inverse.pairs(), 0);
  inverse.update(Vector{1, 0}, t, Vector{0.5, 0}, false);
  Vector product(2);
  inverse.multiply(Vector{1, 1}, product);
  EXPECT_EQ(product, (Vector{2, 2}));
}

TEST(InverseLbfgs, AProductOfAnyLengthTakesOneReduction) {
  constexpr Index kLong = 2500;
  std::mt19937 random(2);
  Reducer reducer(
      0, [](double*, std::int64_t, int, void*) { return KEEL_OK; }, nullptr);
  InverseLbfgs inverse(kLong, reducer);
  inverse.reset(4, 1);
  Vector s;
  Vector t;
  for (int k = 0; k < 3; ++k) {
    s = random_vector(kLong, random, 0, 1);
    t = random_vector(kLong, random, 0, 1);
    inverse.update(s, t, s, true);
  }
  reducer.reset_count();
  Vector product(kLong);
  inverse.multiply(t, product);
  EXPECT_EQ(reducer.count(), 1);
  EXPECT_LT(distance(product, s), 1e-11);
}

}  // namespace
}  // namespace keel::test
