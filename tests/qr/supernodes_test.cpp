#include "linalg/kkt/supernodes.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>

namespace keel {
namespace {

using Rows = std::set<Index>;

Pattern random_lower(Index n, double density, unsigned seed) {
  std::mt19937 random(seed);
  std::bernoulli_distribution present(density);
  Pattern lower{n, n, {0}, {}};
  for (Index j = 0; j < n; ++j) {
    for (Index i = j + 1; i < n; ++i) {
      if (present(random)) lower.indices.push_back(i);
    }
    lower.starts.push_back(lower.nonzeros());
  }
  return lower;
}

// The rows of each column of the factor, with its diagonal, by eliminating in this order.
std::vector<Rows> eliminate(const Pattern& lower, const std::vector<Index>& order) {
  std::vector<Index> places(order.size());
  for (Index k = 0; k < length(order); ++k) places[order[k]] = k;
  std::vector<Rows> columns(order.size());
  for (Index j = 0; j < lower.columns; ++j) {
    for (Index p = lower.starts[j]; p < lower.starts[j + 1]; ++p) {
      const auto [column, row] = std::minmax(places[j], places[lower.indices[p]]);
      columns[column].insert(row);
    }
  }
  for (Index k = 0; k < length(columns); ++k) {
    Rows& column = columns[k];
    if (!column.empty()) columns[*column.begin()].insert(std::next(column.begin()), column.end());
    column.insert(k);
  }
  return columns;
}

std::size_t entries(const std::vector<Rows>& columns) {
  std::size_t count = 0;
  for (const Rows& column : columns) count += column.size();
  return count;
}

TEST(Supernodes, EachFrontHoldsExactlyTheRowsOfItsColumns) {
  for (unsigned seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    const Index n = static_cast<Index>(seed);
    const Pattern lower = random_lower(n, (0.5 + seed % 5) / (n + 5), seed);
    const auto [tree, order] = find_supernodes(lower);
    std::vector<Index> given(n);
    std::iota(given.begin(), given.end(), 0);
    ASSERT_TRUE(std::ranges::is_permutation(order, given));
    const std::vector<Rows> columns = eliminate(lower, order);
    EXPECT_EQ(entries(columns), entries(eliminate(lower, given)));

    Index next = 0;
    for (const AssemblyTree::Node& node : tree.nodes) {
      Rows expected;
      for (Index k = 0; k < node.pivots; ++k, ++next) {
        expected.insert(columns[next].begin(), columns[next].end());
      }
      const std::span<const Index> rows = tree.rows_of(node);
      ASSERT_TRUE(std::ranges::equal(rows, expected));
      ASSERT_EQ(node.parent < 0, node.size == node.pivots);
      if (node.parent < 0) continue;
      EXPECT_TRUE(
          std::ranges::includes(tree.rows_of(tree.nodes[node.parent]), rows.subspan(node.pivots)));
    }
    EXPECT_EQ(next, n);
  }
}

TEST(Supernodes, AFullMatrixIsOneFrontAndABandIsCutIntoSmallOnes) {
  EXPECT_EQ(find_supernodes(random_lower(100, 1, 0)).tree.nodes.size(), 1U);

  constexpr Index kOrder = 1000;
  Pattern band{kOrder, kOrder, {0}, {}};
  for (Index j = 0; j < kOrder; ++j) {
    if (j + 1 < kOrder) band.indices.push_back(j + 1);
    band.starts.push_back(band.nonzeros());
  }
  const AssemblyTree tree = find_supernodes(band).tree;
  EXPECT_LE(length(tree.nodes), kOrder / 8);
  for (const AssemblyTree::Node& node : tree.nodes) EXPECT_LE(node.pivots, 16);
}

}  // namespace
}  // namespace keel
