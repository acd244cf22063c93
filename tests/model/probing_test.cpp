#include <gtest/gtest.h>

#include <random>
#include <set>

#include "linalg/noise.hpp"
#include "model/differences/dependence.hpp"
#include "model/differences/hessian_differences.hpp"

namespace keel::test {
namespace {

Pattern random_pattern(Index rows, Index columns, Index per_row, bool upper, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<Index> is;
  std::vector<Index> js;
  for (Index i = 0; i < rows; ++i) {
    for (Index k = 0; k < per_row; ++k) {
      const Index j = upper && k == 0 ? i : static_cast<Index>(random() % columns);
      is.push_back(upper ? std::min(i, j) : i);
      js.push_back(upper ? std::max(i, j) : j);
    }
  }
  std::vector<Index> slots;
  return Pattern::from_triplets(rows, columns, is, js, slots);
}

TEST(Dependence, FindsRandomPatternsInFewEvaluations) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    const Index n = 1 + static_cast<Index>(seed * seed * 8);
    const Pattern pattern = random_pattern(n / 2 + 1, n, 3, false, seed);
    const Vector ones(pattern.nonzeros(), 1);
    int calls = 0;
    const VectorFunction function = [&](View x, Span out) {
      ++calls;
      multiply(pattern, ones, x, out);
      return true;
    };
    const auto found = probe_dependence({function, Vector(n), Vector(pattern.rows), Vector(n, 1)});
    EXPECT_TRUE(found && found->pattern == pattern) << seed;
    EXPECT_LE(calls, std::min(2 * n + 10, 400)) << seed;
  }
}

// An entry is read from its lower colour, so no other variable of that colour may touch its row.
TEST(SymmetricColouring, LeavesEveryEntryReadable) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    const Pattern upper = random_pattern(60, 60, 3, true, seed);
    const std::vector<Index> colours = colour_symmetric(upper, 60).value_or(std::vector<Index>());
    ASSERT_EQ(colours.size(), 60U);
    std::set<std::pair<Index, Index>> read;  // row and colour
    for (Index j = 0; j < 60; ++j) {
      for (Index p = upper.starts[j]; p < upper.starts[j + 1]; ++p) {
        const Index i = upper.indices[p];
        const Index row = colours[i] > colours[j] ? i : j;
        EXPECT_TRUE(read.emplace(row, std::min(colours[i], colours[j])).second) << seed;
      }
    }
  }
}

TEST(SymmetricColouring, TakesTwoColoursForAnArrow) {
  Pattern arrow = Pattern::diagonal(100);
  arrow.indices.pop_back();
  for (Index i = 0; i < 100; ++i) arrow.indices.push_back(i);
  arrow.starts.back() = arrow.nonzeros();
  EXPECT_TRUE(colour_symmetric(arrow, 2));
  EXPECT_FALSE(colour_symmetric(arrow, 1));
}

TEST(NoiseGauge, MeasuresEachOutputAndSparesSmoothOnes) {
  const Bounds bounds{{0, -kInfinity}, {1, kInfinity}};
  for (const double level : {0.0, 1e-10, 1e-4}) {
    int calls = 0;
    const VectorFunction function = [&](View x, Span out) {
      EXPECT_LE(x[0], 1);
      out[0] = std::exp(x[0]) * x[1];
      out[1] = std::sin(x[1]) + level * noise(calls++);
      return true;
    };
    NoiseGauge gauge(2, 2);
    gauge.measure(function, Vector{1, 3}, {Vector(2)}, bounds, false);
    EXPECT_EQ(gauge.noisy(), level > 0);
    EXPECT_LT(gauge.levels()[0], 1e-14);
    EXPECT_NEAR(gauge.levels()[1], 0.9 * level, 0.6 * level + 1e-15);
    EXPECT_EQ(calls, 8);
  }
}

}  // namespace
}  // namespace keel::test
