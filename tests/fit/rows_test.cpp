// Matrices by rows, against the definitions of their products.
#include <gtest/gtest.h>

#include "linalg/rows/normal_matrix.hpp"
#include "linalg/rows/row_qr.hpp"
#include "model/residuals.hpp"
#include "support/random.hpp"

namespace keel::test {
namespace {

// Blocks of random heights, each over a few random runs of columns.
RowBlocks random_pattern(Random& random, Index n, Index longest_run, Index tallest) {
  const auto below = [&](Index size) {
    return static_cast<Index>((random.uniform() + 1) / 2 * size);
  };
  RowBlocks pattern(n);
  for (int b = 0; b < 12; ++b) {
    std::vector<Index> columns;
    for (Index first = 0; first < n; first += longest_run) {
      const Index count = below(3) == 0 ? longest_run - below(2) : 0;
      for (Index j = first; j < std::min(n, first + count); ++j) columns.push_back(j);
    }
    pattern.add_rows(columns, 1 + below(tallest));
  }
  return pattern;
}

TEST(Rows, TheNormalMatrixAndTheQrFactorAgreeWithProducts) {
  constexpr Index kShapes[][3] = {{40, 1, 1}, {30, 3, 9}, {60, 9, 2}, {290, 140, 40}};
  for (int seed = 0; seed < 16; ++seed) {
    Random random(seed);
    const auto [n, run, tallest] = kShapes[seed % 4];
    const RowBlocks pattern = random_pattern(random, n, run, tallest);
    const Vector values = random.vector(pattern.nonzeros());
    const Vector v = random.vector(n);
    Vector weights = random.vector(pattern.rows());
    for (double& weight : weights) weight += 1;

    Vector rows(pattern.rows());
    Vector expected(n);
    pattern.for_each_entry(
        [&](Index i, Index j, Index p) { rows[i] += weights[i] * values[p] * v[j]; });
    pattern.for_each_entry([&](Index i, Index j, Index p) { expected[j] += values[p] * rows[i]; });
    Vector found(n);
    multiply_transposed(pattern, values, rows, found);
    axpy(-1, expected, found);
    EXPECT_LT(norm_inf(found), 1e-10) << seed;

    Pattern upper = Pattern::diagonal(n);
    NormalMatrix normal(pattern, n, upper);
    Vector matrix(upper.nonzeros(), kNaN);
    normal.form(upper, values, weights, matrix);
    multiply(upper, Symmetric{matrix, 0, {}}, v, found);
    axpy(-1, expected, found);
    EXPECT_LT(norm1(found), 1e-9) << seed;

    RowQr qr(pattern, FactorControl::none());
    qr.factor(values, weights, Vector(n, 0.5));
    axpy(0.5, v, expected);
    qr.solve(expected);
    axpy(-1, v, expected);
    EXPECT_LT(norm1(expected), 1e-9) << seed;
  }
}

TEST(Rows, TripletsInAnyOrderAreSummedIntoBlocks) {
  const std::vector<std::int64_t> rows = {2, 1, 1, 4, 2, 1};
  const std::vector<std::int64_t> columns = {3, 3, 1, 2, 1, 3};
  const RowPattern pattern = make_row_pattern(4, 3, rows, columns, 1);
  EXPECT_EQ(pattern.slots, (std::vector<Index>{3, 1, 0, 4, 2, 1}));
  ASSERT_EQ(pattern.blocks.blocks(), 3);
  EXPECT_EQ(pattern.blocks[0].height, 2);
  EXPECT_EQ(pattern.blocks[1].width(), 0);
}

}  // namespace
}  // namespace keel::test
