// The elimination of small blocks gives the inertia and the solution of the whole matrix.
#include <gtest/gtest.h>

#include "linalg/kkt/block_elimination.hpp"
#include "support/random.hpp"

namespace keel::test {
namespace {

// H = A'A, where each pair of rows of A has one of 500 blocks of three variables, and one of 10
// blocks of five that lie in the middle of those. Three constraints touch the latter.
struct Bundle {
  static constexpr Index kFirstHub = 750;
  static constexpr Index kSize = 1550;

  Bundle() {
    Random random(5);
    RowBlocks rows(kSize);
    for (Index k = 0; k < 1500; ++k) {
      const Index leaf = k / 3 * 3 + (k < kFirstHub ? 0 : 50);
      const Index hub = kFirstHub + 5 * ((k + k / 7) % 10);
      std::vector<Index> columns = {leaf,    leaf + 1, leaf + 2, hub,
                                    hub + 1, hub + 2,  hub + 3,  hub + 4};
      std::ranges::sort(columns);
      rows.add_rows(columns, 2);
    }
    NormalMatrix normal(rows, kSize, hessian);
    values.resize(hessian.nonzeros());
    normal.form(hessian, random.vector(rows.nonzeros()), Vector(rows.rows(), 1), values);
    std::vector<Index> slots;
    const std::vector<Index> columns = {kFirstHub, kFirstHub + 7, kFirstHub + 7, kFirstHub + 49};
    jacobian = Pattern::from_triplets(3, kSize, std::vector<Index>{0, 0, 1, 2}, columns, slots);
  }

  // The 1-norm of K x - b, for a random b. NaN unless the inertia is right.
  double error(KktSolver& kkt, const Symmetric& matrix) const {
    const Vector dual = {0, 0.5, 0};
    if (kkt.factor({matrix, entries, diagonal, dual}) != Inertia::kCorrect) return kNaN;
    const Vector b = Random(6).vector(kSize + 3);
    Vector x(b.size());
    kkt.solve(b, x);
    Vector product(b.size());
    Vector part(kSize);
    multiply(hessian, matrix, View(x).first(kSize), Span(product).first(kSize));
    multiply(jacobian, entries, x, Span(product).last(3));
    multiply_transposed(jacobian, entries, View(x).last(3), part);
    for (Index j = 0; j < kSize; ++j)
      product[j] =
          diagonal[j] < kInfinity ? product[j] + part[j] + diagonal[j] * x[j] : b[j] + x[j];
    product[kSize + 1] -= dual[1] * x[kSize + 1];
    axpy(-1, b, product);
    return norm1(product);
  }

  Pattern hessian = Pattern::diagonal(kSize);
  Pattern jacobian;
  Vector values;
  Vector entries = {1, -2, 3, 4};
  Vector diagonal = Vector(kSize, 0.01);
};

TEST(Blocks, AreEliminatedWhateverTheMatrixHolds) {
  Bundle bundle;
  const auto found = BlockElimination::find(bundle.hessian, bundle.jacobian);
  ASSERT_NE(found, nullptr);
  EXPECT_EQ(found->hessian_pattern().columns, 50);
  std::int64_t count = 0;
  KktSolver kkt(bundle.hessian, bundle.jacobian, count);
  EXPECT_LT(bundle.error(kkt, {bundle.values, 0, {}}), 1e-8);
  EXPECT_LT(bundle.error(kkt, {{}, 2, {}}), 1e-8);
  const Vector column = Random(7).vector(Bundle::kSize);
  EXPECT_LT(bundle.error(kkt, {bundle.values, 1, {column, Vector{1}}}), 1e-8);
  for (const Index held : {4, 9, 10, 11, Bundle::kFirstHub + 1, 1548})
    bundle.diagonal[held] = kInfinity;
  EXPECT_LT(bundle.error(kkt, {bundle.values, 0.1, {}}), 1e-8);
}

TEST(Blocks, NegativeCurvatureIsSeenInABlockAndInTheRest) {
  Bundle bundle;
  std::int64_t count = 0;
  KktSolver kkt(bundle.hessian, bundle.jacobian, count);
  for (const Index j : {1000, Bundle::kFirstHub + 20}) {
    bundle.diagonal[j] = -1000;
    EXPECT_EQ(kkt.factor({{bundle.values, 0, {}}, bundle.entries, bundle.diagonal, {}}),
              Inertia::kNonconvex);
    bundle.diagonal[j] = 0;
  }
}

}  // namespace
}  // namespace keel::test
