// Derived problems, and the maps back to the original.
#include <gtest/gtest.h>

#include "model/user_pattern.hpp"
#include "transform/row_subset.hpp"

namespace keel {
namespace {

// c = (x0 + x2, NaN, 2 x2 x3), with the Jacobian's entries out of order and one of them repeated.
Problem three_rows() {
  Problem problem(4, 3);
  problem.bounds.lower = {0, 1, 2, 3};
  problem.bounds.row_upper = {5, 6, 7};
  problem.linear_rows = {0};
  problem.row_scales = {2, 4, 8};
  problem.variable_names = {"", "", "flow", ""};
  problem.constraints = {[](const double* x, double* c, void*) {
    std::ranges::copy(Vector{x[0] + x[2], kNaN, 2 * x[2] * x[3]}, c);
    return KEEL_OK;
  }};
  const std::int64_t rows[] = {2, 1, 0, 0, 2, 2};
  const std::int64_t columns[] = {3, 1, 2, 0, 2, 2};
  problem.jacobian_pattern = make_jacobian_pattern(problem, {6, rows, columns, nullptr});
  problem.jacobian = {[](const double* x, double* values, void*) {
    std::ranges::copy(Vector{2 * x[2], kNaN, 1, 1, x[3], x[3]}, values);
    return KEEL_OK;
  }};
  return problem;
}

TEST(RowSubset, KeepsItsRowsAndTheVariablesInThem) {
  const Problem whole = three_rows();
  RowSubset subset(whole, {0, 2}, Vector{9, 8, 7, 6});
  const Problem& part = subset.problem();
  EXPECT_EQ(part.bounds.lower, (Vector{0, 2, 3}));
  EXPECT_EQ(part.bounds.row_upper, (Vector{5, 7}));
  EXPECT_EQ(part.row_scales, (Vector{2, 8}));
  EXPECT_EQ(part.linear_rows, std::vector<Index>{0});
  EXPECT_EQ(part.variable_label(1), "variable flow");
  EXPECT_EQ(part.constraint_label(1), "constraint 2");

  const Vector x{1, 3, 5};
  Vector c(2);
  ASSERT_EQ(part.constraints.function(x.data(), c.data(), part.constraints.user), KEEL_OK);
  EXPECT_EQ(c, (Vector{4, 30}));
  EXPECT_TRUE(std::ranges::equal(subset.expand(x.data()), Vector{1, 8, 3, 5}));

  const UserPattern& user = *part.jacobian_pattern;
  Vector given(user.count());
  ASSERT_EQ(part.jacobian.function(x.data(), given.data(), part.jacobian.user), KEEL_OK);
  Vector values(user.pattern.nonzeros());
  for (Index k = 0; k < user.count(); ++k) values[user.slot(k)] += given[k];
  multiply(user.pattern, values, Vector{1, 10, 100}, c);
  EXPECT_EQ(c, (Vector{11, 700}));
}

TEST(IndexMap, LeavesWhatOnlyOneProblemHas) {
  const IndexMap map({2, IndexMap::kAdded, 0});
  Vector derived{-1, -1, -1};
  map.forth(Vector{10, 11, 12}, derived);
  EXPECT_EQ(derived, (Vector{12, -1, 10}));
  Vector original{-2, -2, -2};
  map.back(derived, original);
  EXPECT_EQ(original, (Vector{10, -2, 12}));
  EXPECT_EQ(map.inverse(3), (std::vector<Index>{2, IndexMap::kAdded, 0}));
}

}  // namespace
}  // namespace keel
