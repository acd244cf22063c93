#include "linalg/qr/multifrontal_qr.hpp"

#include <gtest/gtest.h>

#include <random>

namespace keel {
namespace {

using Columns = std::vector<Vector>;

struct Matrix {
  Matrix(const Columns& columns, Index rows) : pattern{rows, length(columns), {0}, {}} {
    for (const Vector& column : columns) {
      for (Index i = 0; i < rows; ++i) {
        if (column[i] == 0) continue;
        pattern.indices.push_back(i);
        values.push_back(column[i]);
      }
      pattern.starts.push_back(pattern.nonzeros());
    }
  }

  Pattern pattern;
  Vector values;
};

// `rank` columns that are far from dependent, and `extra` combinations of them, in random order.
Columns planted(Index rows, Index rank, Index extra, std::mt19937& random) {
  std::uniform_real_distribution<double> entry(-1, 1);
  Columns columns(rank + extra, Vector(rows));
  for (Index j = 0; j < rank; ++j) {
    for (int k = 0; k < 3; ++k) columns[j][random() % rows] = entry(random);
    columns[j][j] = 4;
  }
  for (Index j = rank; j < rank + extra && rank > 0; ++j) {
    for (int k = 0; k < j % 4; ++k) axpy(1 + random() % 2, columns[random() % rank], columns[j]);
  }
  std::shuffle(columns.begin(), columns.end(), random);
  return columns;
}

Columns dense(const Pattern& pattern, View values) {
  Columns columns(pattern.columns, Vector(pattern.rows));
  for (Index j = 0; j < pattern.columns; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      columns[j][pattern.indices[p]] = values[p];
    }
  }
  return columns;
}

TEST(MultifrontalQr, FindsThePlantedRankAndKeepsAllInnerProducts) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    SCOPED_TRACE(trial);
    const Index rank = trial % 67;
    const Index rows = rank + static_cast<Index>(random() % 40);
    const Columns a = planted(rows, rank, static_cast<Index>(random() % 30), random);
    const Matrix matrix(a, rows);
    MultifrontalQr qr(matrix.pattern);
    qr.factor(matrix.values, 1e-10);
    const auto [pattern, values, order] = qr.by_columns();
    ASSERT_EQ(pattern.rows, rank);

    const Columns r = dense(pattern, values);
    double error = 0;
    for (Index j = 0; j < length(a); ++j) {
      if (j < rank) {
        ASSERT_EQ(pattern.indices[pattern.starts[j + 1] - 1], j);
      }
      for (Index k = 0; k <= j; ++k) {
        error = std::max(error, std::abs(dot(r[j], r[k]) - dot(a[order[j]], a[order[k]])));
      }
    }
    EXPECT_LT(error, 1e-11);
  }
}

TEST(MultifrontalQr, TheToleranceIsADistanceAtAnyScale) {
  for (const double size : {1e-200, 1.0, 1e200}) {
    const Matrix matrix({{size, 0}, {size, 1e-6 * size}}, 2);
    MultifrontalQr qr(matrix.pattern);
    qr.factor(matrix.values, 0.9e-6 * size);
    EXPECT_EQ(qr.by_columns().pattern.rows, 2);
    qr.factor(matrix.values, 1.1e-6 * size);
    EXPECT_EQ(qr.by_columns().pattern.rows, 1);
    Vector v{1, 1};
    qr.solve_semi_normal(v);
    EXPECT_FALSE(all_finite(v));
  }
}

TEST(MultifrontalQr, SolvesTheNormalEquations) {
  std::mt19937 random(2);
  const Matrix matrix(planted(500, 300, 0, random), 500);
  Vector expected(300), product(500), v(300);
  for (Index j = 0; j < 300; ++j) expected[j] = std::sin(j);
  multiply(matrix.pattern, matrix.values, expected, product);
  multiply_transposed(matrix.pattern, matrix.values, product, v);
  MultifrontalQr qr(matrix.pattern);
  qr.factor(matrix.values, 0);
  qr.solve_semi_normal(v);
  axpy(-1, expected, v);
  EXPECT_LT(norm2(v), 1e-12);
}

// Householder's method takes 2 n^2 (m - n / 3) operations on a full matrix.
TEST(MultifrontalQr, CountsItsWork) {
  EXPECT_NEAR(MultifrontalQr(Pattern::dense(300, 150)).flops() / (2 * 150 * 150 * 250), 1, 0.02);
  EXPECT_EQ(MultifrontalQr(Pattern::diagonal(1000)).flops(), 4000);
}

TEST(MultifrontalQr, CanBeInterruptedWithinAFront) {
  struct Impatient final : FactorControl {
    void check_interrupt() const override {
      if (++checks == 3) throw std::bad_exception();
    }
    mutable int checks = 0;
  };
  const Impatient control;
  const Pattern pattern = Pattern::dense(400, 400);
  MultifrontalQr qr(pattern, control);
  EXPECT_THROW(qr.factor(Vector(pattern.nonzeros(), 1.0), 0), std::bad_exception);
}

}  // namespace
}  // namespace keel
