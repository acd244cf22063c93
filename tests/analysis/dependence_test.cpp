// Dependent rows are planted, and must come back exactly.
#include "analysis/sparse_model.hpp"
#include "problems/problems.hpp"
#include "problems/small_case.hpp"

namespace keel::test {
namespace {

using Rows = std::vector<std::int64_t>;

struct Groups {
  std::vector<Rows> rows;
  std::vector<Vector> weights;
};

Groups find_groups(const Harness& harness) {
  keel_solver* const solver = harness.handle();
  std::int64_t redundant = -1;
  std::int64_t count = 0;
  EXPECT_EQ(keel_find_dependent_constraints(solver, &redundant, &count), KEEL_OK)
      << keel_message(solver);
  EXPECT_EQ(redundant, count);
  Groups groups;
  for (std::int64_t k = 0; k < count; ++k) {
    std::int64_t size = 0;
    EXPECT_EQ(keel_get_dependent_group(solver, k, &size, nullptr, nullptr), KEEL_OK);
    keel_get_dependent_group(solver, k, nullptr, groups.rows.emplace_back(size).data(),
                             groups.weights.emplace_back(size).data());
  }
  return groups;
}

void expect_weights(View found, const Vector& expected) {
  ASSERT_EQ(found.size(), expected.size());
  for (Index k = 0; k < length(found); ++k) {
    EXPECT_NEAR(found[k], expected[k], 1e-8 * std::abs(expected[k]));
  }
}

SparseModel ring_with_a_repeat_and_a_sum() {
  SparseModel model = ring_of_equations(10'000, 1);
  std::vector<Row>& rows = model.rows;
  rows.push_back(row_sum(row_sum(rows[17], 2, rows[5000]), 0.5, rows[9990]));
  rows.push_back(rows[4321]);
  return model;
}

TEST(Dependence, TenThousandIndependentRowsGiveNoGroup) {
  const Harness harness(ring_of_equations(10'000, 1).problem());
  EXPECT_TRUE(find_groups(harness).rows.empty());
  EXPECT_TRUE(contains(keel_message(harness.handle()), {"10000 in all, none is redundant"}));
}

TEST(Dependence, ARepeatedRowAndASumComeBackExactlyFromTenThousand) {
  Harness harness(ring_with_a_repeat_and_a_sum().problem());
  std::vector<const char*> names(10'002);
  names[4321] = "balance";
  names[10'001] = "balance_again";
  keel_set_constraint_names(harness.handle(), names.data());
  for (const bool solved : {false, true}) {
    if (solved) {
      ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
    }
    const Groups groups = find_groups(harness);
    ASSERT_EQ(groups.rows, (std::vector<Rows>{{4321, 10'001}, {17, 5000, 9990, 10'000}}));
    expect_weights(groups.weights[0], {1, -1});
    expect_weights(groups.weights[1], {1, 2, 0.5, -1});
    EXPECT_TRUE(contains(keel_message(harness.handle()),
                         {"2 are redundant", "constraint balance - constraint balance_again;",
                          "constraint 17 + 2 * constraint 5000 + 0.5 * constraint 9990 - "}));
  }
}

TEST(Dependence, AVariableInEveryRowChangesNothing) {
  SparseModel model = ring_of_equations(10'000, 2);
  Random random(2);
  for (Index i = 20; i < 10'000; ++i) model.rows[i].terms.push_back({0, random.uniform()});
  model.rows.push_back(row_sum(model.rows[100], 1, model.rows[7000]));
  model.rows.push_back(model.rows[3000]);
  EXPECT_EQ(find_groups(Harness(model.problem())).rows,
            (std::vector<Rows>{{3000, 10'001}, {100, 7000, 10'000}}));
}

TEST(Dependence, WeightsFollowTheUnitsAndTheOrderOfTheRows) {
  for (int seed = 0; seed < 10; ++seed) {
    SparseModel model = ring_of_equations(40, seed);
    model.rows.push_back(row_sum(model.rows[3], 3, model.rows[30]));
    Random random(seed);
    const Vector factors = random.factors(41);
    Harness harness(rescale(model.problem(), random.factors(40), factors));
    ASSERT_LE(harness.solve().status, KEEL_ACCEPTABLE);
    const Groups groups = find_groups(harness);
    ASSERT_EQ(groups.rows, (std::vector<Rows>{{3, 30, 40}})) << seed;
    expect_weights(groups.weights[0], {1, 3 * factors[3] / factors[30], -factors[3] / factors[40]});
  }
}

// Whichever rows the factorization sets aside, the copy is paired with its original.
TEST(Dependence, OverlappingGroupsAreAsSmallAsCanBe) {
  SparseModel model = ring_of_equations(30, 3);
  model.rows.push_back(row_sum(row_sum(model.rows[5], 1, model.rows[12]), 1, model.rows[20]));
  model.rows.push_back(model.rows[5]);
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Groups groups =
        find_groups(Harness(permute(model.problem(), random.order(30), random.order(32))));
    ASSERT_EQ(groups.rows.size(), 2U);
    EXPECT_EQ(groups.rows[0].size(), 2U) << seed;
    EXPECT_EQ(groups.rows[1].size(), 4U) << seed;
  }
}

// The flow balances of a closed network sum to zero, and no fewer of them do.
TEST(Dependence, TheBalancesOfANetworkAreOneGroup) {
  constexpr Index kNodes = 500;
  SparseModel model(2 * kNodes);
  model.rows.resize(kNodes);
  for (Index arc = 0; arc < 2 * kNodes; ++arc) {
    model.rows[arc / 2].terms.push_back({arc, 1});
    model.rows[(arc / 2 + (arc % 2 == 0 ? 1 : 23)) % kNodes].terms.push_back({arc, -1});
  }
  const Harness harness(model.problem());
  const Groups groups = find_groups(harness);
  ASSERT_EQ(groups.rows.size(), 1U);
  expect_weights(groups.weights[0], Vector(kNodes, 1));
  EXPECT_TRUE(contains(keel_message(harness.handle()), {"and 492 more terms"}));
}

TEST(Dependence, DependsOnThePointTheActiveRowsAndTheFixedVariables) {
  Harness harness(small_case("mixed", {1, 1, 1}, 4, {.inequalities = 1}, [](X x) -> Formulas {
    return {0, x[0] + x[1] - 4, sq(x[0]) + sq(x[1]), x[0] - x[1] + x[2], x[2] - 1};
  }));
  EXPECT_EQ(find_groups(harness).rows, std::vector<Rows>{});
  harness.set_start({2, 2, 1});
  EXPECT_EQ(find_groups(harness).rows, (std::vector<Rows>{{0, 1}}));
  harness.set_start({0, 0, 1});
  harness.problem().lower[2] = harness.problem().upper[2] = 1;
  harness.send_bounds();
  EXPECT_EQ(find_groups(harness).rows, (std::vector<Rows>{{1}, {3}}));
}

TEST(Dependence, WorksFromDifferencesAndCountsFromTheIndexBase) {
  Harness harness(repeat_row(hs(40), 1), "", Form::kNoDerivatives);
  keel_solver* const solver = harness.handle();
  std::int64_t rows[4] = {};
  EXPECT_EQ(keel_get_dependent_group(solver, 0, nullptr, rows, nullptr), KEEL_ERROR_STATE);
  EXPECT_EQ(find_groups(harness).rows, (std::vector<Rows>{{1, 3}}));
  keel_set_index_base(solver, 1);
  EXPECT_EQ(keel_get_dependent_group(solver, 0, nullptr, rows, nullptr), KEEL_ERROR_ARGUMENT);
  EXPECT_EQ(keel_get_dependent_group(solver, 2, nullptr, rows, nullptr), KEEL_ERROR_ARGUMENT);
  EXPECT_TRUE(contains(keel_message(solver), {"no group 2", "found 1, counted from 1"}));
  ASSERT_EQ(keel_get_dependent_group(solver, 1, nullptr, rows, nullptr), KEEL_OK);
  EXPECT_EQ(Rows(rows, rows + 2), (Rows{2, 4}));
}

}  // namespace
}  // namespace keel::test
