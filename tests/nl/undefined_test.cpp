// What is undefined is marked so, and nothing else is.
#include <cmath>

#include "nl/evaluation.hpp"
#include "nl/nl_text.hpp"

namespace keel::test {
namespace {

// The lowest order of derivative that is undefined; 3 if none is.
int undefined_order(const NlText& nl, const Numbers& x) {
  const Evaluation found = NlModel(nl.text()).at(x);
  int order = 0;
  for (const Entries* entries : {&found.values, &found.first, &found.hessian}) {
    for (const auto& [place, value] : *entries) {
      if (!std::isfinite(value)) return order;
    }
    ++order;
  }
  return order;
}

TEST(Undefined, ValuesEvenIfALaterOperationWouldHideThem) {
  for (const char* expression : {"o43 v0",
                                 "o39 o0 v0 n-1",
                                 "o3 n1 v0",
                                 "o3 v1 n0",
                                 "o5 v0 n-1.5",
                                 "o5 o0 v0 n-1 n0.3",
                                 "o51 o0 v0 n2",
                                 "o47 v1",
                                 "o52 v0",
                                 "o4 v1 v0",
                                 "o44 o43 v0",
                                 "o49 o3 v1 v0",
                                 "o3 n1 o44 o2 n1000 v1",
                                 "o5 o43 v0 n0",
                                 "o5 v1 o43 v0",
                                 "o11 2 v1 o43 v0",
                                 "o12 2 v1 o43 v0",
                                 "o35 o22 o43 v0 n0 v1 v1",
                                 "o2 n0 o43 v0",
                                 "o0 v1 o43 n0"}) {
    EXPECT_EQ(undefined_order({2, expression}, {0, 1}), 0) << expression;
  }
}

TEST(Undefined, DerivativesLeaveTheLowerOrdersDefined) {
  EXPECT_EQ(undefined_order({1, "o39 v0"}, {0}), 1);
  EXPECT_EQ(undefined_order({1, "o5 v0 n0.3"}, {0}), 1);
  EXPECT_EQ(undefined_order({1, "o53 v0"}, {1}), 1);
  EXPECT_EQ(undefined_order({2, "o5 v0 v1"}, {-2, 2}), 1);
  EXPECT_EQ(undefined_order({1, "o5 o39 v0 n2"}, {0}), 1);
  EXPECT_EQ(undefined_order({1, "o5 v1 n2", {}, {"o39 v0"}}, {0}), 1);
  EXPECT_EQ(undefined_order({1, "o5 v0 n1.5"}, {0}), 2);
}

TEST(Undefined, ABranchThatIsNotTakenDoesNotCount) {
  const std::string long_sum = sum_of(30, [](int) { return std::string("o39 v0"); });
  EXPECT_EQ(undefined_order({1, "o35 o29 v0 n0 o43 v0 o5 v0 n3"}, {-1}), 3);
  EXPECT_EQ(undefined_order({1, "o35 o21 o29 v0 n0 o29 o43 v0 n1 v0 n0"}, {-1}), 3);
  EXPECT_EQ(undefined_order({1, "o12 2 o39 v0 n1"}, {0}), 3);
  EXPECT_EQ(undefined_order({1, "o41 o35 o29 v0 n0 " + long_sum + " v0"}, {-1}), 3);
  const std::string choice = "o2 v0 o35 o29 v0 n0 v2 v0";
  EXPECT_EQ(undefined_order({1, choice, {choice}, {"o43 v0", "o5 v1 n3"}}, {-1}), 3);
}

TEST(Undefined, OnlyInItsOwnRowAndColumn) {
  const NlText nl = {2, "o5 v1 n2", {"o0 v2 v1", "o43 v0", "o2 v0 v1"}, {"o0 o39 v0 o5 v1 n3"}};
  const Evaluation found = NlModel(nl.text()).at({0, 2}, {1, 0, 1, 1});
  EXPECT_EQ(entry(found.values, 0), 10);
  EXPECT_TRUE(std::isnan(entry(found.values, 1)));
  EXPECT_EQ(entry(found.values, 3), 4);
  EXPECT_FALSE(std::isfinite(entry(found.first, 0, 0)));
  EXPECT_EQ(entry(found.first, 0, 1), 13);
  EXPECT_EQ(entry(found.first, 2, 0), 2);
  EXPECT_FALSE(std::isfinite(entry(found.hessian, 0, 0)));
  EXPECT_EQ(entry(found.hessian, 0, 1), 1);
  EXPECT_EQ(entry(found.hessian, 1, 1), 14);
}

TEST(Undefined, ARowWithNoMultiplierAddsNothingToTheHessian) {
  const NlText nl = {1, "o43 v0", {"o5 v0 n3", "o44 v1"}, {"o39 v0"}};
  EXPECT_EQ(NlModel(nl.text()).at({-1}, {2, 0, 0}).hessian, (Entries{{{0, 0}, -12}}));
}

}  // namespace
}  // namespace keel::test
