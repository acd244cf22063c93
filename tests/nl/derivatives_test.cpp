// Values and derivatives: on random models, and for each operator.
#include <cmath>

#include "nl/random_model.hpp"

namespace keel::test {
namespace {

TEST(RandomModels, HaveTheRightValuesAndDerivatives) {
  int with_intermediates = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    const RandomModel random(seed);
    NlModel model(random.nl.text());
    ASSERT_TRUE(agree(model.at(random.x).values, random.values, 1e-12)) << "seed " << seed;
    ASSERT_TRUE(agrees_with_differences(model, random.x, random.multipliers)) << "seed " << seed;
    if (model.terms().intermediates.size() > 0) ++with_intermediates;
  }
  EXPECT_GT(with_intermediates, 40);
}

TEST(RandomModels, GiveTheSameResultsInEveryBinaryForm) {
  for (unsigned seed = 0; seed < 30; ++seed) {
    const RandomModel random(seed);
    const std::string text = random.nl.text();
    const Evaluation expected = NlModel(text).at(random.x);
    EXPECT_EQ(NlModel(to_binary(text, 'b', std::endian::little)).at(random.x), expected);
    EXPECT_EQ(NlModel(to_binary(text, 'b', std::endian::big)).at(random.x), expected);
    EXPECT_EQ(NlModel(to_binary(text, 'z')).at(random.x), expected);
  }
}

TEST(RandomModels, GiveAHessianThatDoesNotDependOnEarlierCalls) {
  for (unsigned seed = 0; seed < 30; ++seed) {
    const RandomModel random(seed);
    NlModel fresh(random.nl.text());
    Numbers expected(fresh.structure.hessian->indices.size());
    Numbers found = expected;
    fresh.evaluator.hessian(random.x.data(), 2, random.multipliers.data(), expected.data());
    NlModel used(random.nl.text());
    used.at(Numbers(random.x.size(), NAN));
    used.at(random.x);
    used.evaluator.hessian(random.x.data(), 2, random.multipliers.data(), found.data());
    EXPECT_EQ(found, expected) << "seed " << seed;
  }
}

struct Case {
  const char* expression;
  Numbers x;
  double value;
  Numbers gradient;
};

void check(std::initializer_list<Case> cases) {
  for (const Case& known : cases) {
    const Evaluation found = NlModel(NlText{2, known.expression}.text()).at(known.x);
    const Entries gradient = {{{0, 0}, known.gradient[0]}, {{0, 1}, known.gradient[1]}};
    EXPECT_NEAR(entry(found.values, 0), known.value, 1e-14) << known.expression;
    EXPECT_TRUE(agree(found.first, gradient, 1e-14)) << known.expression;
    EXPECT_TRUE(agree(found.hessian, found.hessian, 0)) << "undefined for " << known.expression;
  }
}

TEST(Operators, Rounding) {
  check({{"o13 v0", {-1.5, 0}, -2, {0, 0}},
         {"o2 v1 o14 v0", {1.2, 3}, 6, {0, 2}},
         {"o4 v0 v1", {-7.5, 2}, -1.5, {1, 3}},
         {"o55 v0 v1", {-7.5, 2}, -3, {0, 0}},
         {"o56 v0 n2", {1278, 0}, 1300, {0, 0}},
         {"o56 v0 n2", {-0.01278, 0}, -0.013, {0, 0}},
         {"o57 v0 n1", {2.37, 0}, 2.4, {0, 0}},
         {"o57 v0 n-1", {27, 0}, 30, {0, 0}},
         {"o57 v0 n400", {2.37, 0}, 2.37, {0, 0}},
         {"o58 v0 n1", {-2.37, 0}, -2.3, {0, 0}}});
}

TEST(Operators, Conditions) {
  const std::string yes = " o22 v0 v1";
  const std::string no = " o29 v0 v1";
  const std::string two = " o59 3" + yes + no + yes;
  const std::vector<std::pair<std::string, bool>> conditions = {{"o23 v0 n1", true},
                                                                {"o22 v0 n1", false},
                                                                {"o28 v0 n1", true},
                                                                {"o29 v0 n1", false},
                                                                {"o24 v0 n1", true},
                                                                {"o30 v0 n1", false},
                                                                {"o20" + no + yes, true},
                                                                {"o20" + no + no, false},
                                                                {"o21" + yes + yes, true},
                                                                {"o21" + yes + no, false},
                                                                {"o34" + no, true},
                                                                {"o34" + yes, false},
                                                                {"o73" + no + no, true},
                                                                {"o73" + yes + no, false},
                                                                {"o72" + no + no + yes, true},
                                                                {"o72" + yes + no + yes, false},
                                                                {"o70 3" + yes + yes + yes, true},
                                                                {"o70 3" + yes + yes + no, false},
                                                                {"o71 3" + no + no + yes, true},
                                                                {"o71 1" + no, false},
                                                                {"o62 n2" + two, true},
                                                                {"o62 n3" + two, false},
                                                                {"o63 n2" + two, true},
                                                                {"o63 n1" + two, false},
                                                                {"o66 n2" + two, true},
                                                                {"o66 n1" + two, false},
                                                                {"o67 n3" + two, true},
                                                                {"o67 n2" + two, false},
                                                                {"o68 n1" + two, true},
                                                                {"o68 n2" + two, false},
                                                                {"o69 n1" + two, true},
                                                                {"o69 n2" + two, false}};
  for (const auto& [condition, holds] : conditions) {
    const std::string choice = "o35 " + condition + " v0 v1";
    check({holds ? Case{choice.c_str(), {1, 2}, 1, {1, 0}}
                 : Case{choice.c_str(), {1, 2}, 2, {0, 1}}});
  }
}

TEST(Operators, PiecewiseLinearTerm) {
  const char* const term = "o64 4 n-3 n-2 s-1 l1 n2 n4 n5 v0";  // breaks at -2, 1 and 4
  check({{term, {-3, 0}, 5, {-3, 0}},
         {term, {0.5, 0}, -0.5, {-1, 0}},
         {term, {1, 0}, -1, {-1, 0}},
         {term, {2, 0}, 1, {2, 0}},
         {term, {6, 0}, 15, {5, 0}},
         {"o64 2 n-1 n0 n1 v0", {-2, 0}, 2, {-1, 0}},
         {"o64 1 n7 v1", {0, 2}, 14, {0, 7}}});
}

TEST(Operators, Powers) {
  check({{"o76 v0 n3", {-2, 0}, -8, {12, 0}},
         {"o77 v0", {-3, 0}, 9, {-6, 0}},
         {"o78 n2 v1", {0, 3}, 8, {0, 8 * std::log(2)}},
         {"o5 v0 n11", {-1, 0}, -1, {11, 0}},
         {"o5 v0 o3 n6 n2", {-2, 0}, -8, {12, 0}},
         {"o5 v0 n0", {0, 0}, 1, {0, 0}},
         {"o5 v0 n1", {0, 0}, 0, {1, 0}},
         {"o5 v0 n2.5", {0, 0}, 0, {0, 0}},
         {"o5 v0 v1", {0, 3}, 0, {0, 0}},
         {"o5 o5 v0 n2 o0 o5 v1 n2 n1", {0, 0}, 0, {0, 0}}});
}

TEST(Operators, LogisticAndSignedPower) {
  check({{"o79 v0", {std::log(3), 0}, 0.75, {0.1875, 0}},
         {"o79 v0", {-1000, 0}, 0, {0, 0}},
         {"o79 v0", {1000, 0}, 1, {0, 0}},
         {"o80 v0 n1.5", {-4, 0}, -8, {3, 0}},
         {"o80 v0 n2", {0, 0}, 0, {0, 0}},
         {"o80 v0 v1", {-2, 3}, -8, {12, -8 * std::log(2)}}});
  NlModel model(NlText{2, "o80 v0 v1", {"o79 o2 v0 v1"}}.text());
  EXPECT_TRUE(agrees_with_differences(model, {-1.3, 1.7}, {2, 3}));
}

TEST(Operators, AtKinksAndFarOut) {
  check({{"o15 v0", {0, 0}, 0, {1, 0}},
         {"o11 2 v0 v1", {1, 1}, 1, {1, 0}},
         {"o12 2 v0 v1", {1, 1}, 1, {1, 0}},
         {"o37 v0", {1000, 0}, 1, {0, 0}},
         {"o54 0", {0, 0}, 0, {0, 0}},
         {"o77 o54 1 o54 2 v0 o54 0", {3, 0}, 9, {6, 0}}});
}

TEST(Accuracy, ASquareIsNotExpanded) {
  check({{"o5 o0 v0 n-1e9 n2", {1e9 + 0.5, 0}, 0.25, {1, 0}},
         {"o5 o1 v0 v1 n2", {1e9 + 0.5, 1e9}, 0.25, {1, -1}}});
}

}  // namespace
}  // namespace keel::test
