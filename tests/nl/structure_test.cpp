// The evaluator finds the structure of a model, and its memory follows the model's size.
#include <cmath>
#include <functional>
#include <numeric>

#include "nl/evaluation.hpp"
#include "nl/nl_text.hpp"
#include "support/allocations.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

NlText sparse_model(int n, std::string objective) {
  NlText nl = {n, std::move(objective)};
  nl.lists_variables = false;
  return nl;
}

std::string repeated(const std::string& text, int count) {
  std::string result;
  for (int k = 0; k < count; ++k) result += text;
  return result;
}

Numbers spread_point(int n) {
  Numbers x(n);
  for (int j = 0; j < n; ++j) x[j] = std::sin(j + 1);
  return x;
}

// Rows of several shapes, a defined variable for each, and a function of a long sum.
NlText mixed_model(int n) {
  NlText nl = sparse_model(n, "o0 o44 " + sum_of(300, variable) + " " + sum_of(n, [](int j) {
                                return "o5 o0 " + variable(j) + " n" + std::to_string(j) + " n4";
                              }));
  for (int j = 0; j + 1 < n; ++j) {
    nl.defined.push_back("o2 " + variable(j) + " o46 " + variable(j + 1));
    nl.constraints.push_back("o0 o2 " + variable(j) + " o41 " + variable(j + 1) + " o2 " +
                             variable(n + j) + " " + variable(n + j / 2));
  }
  return nl;
}

TEST(Terms, OfOneShapeFormOneGroupAndRepeatedOnesAreKeptOnce) {
  NlText nl = sparse_model(101, "n0");
  for (int j = 0; j < 100; ++j) {
    const std::string sine = " o41 o0 " + variable(j + 1) + " n" + std::to_string(j);
    nl.constraints.push_back("o2 o2 n3 " + variable(j) + sine);
    nl.constraints.push_back("o16 o2 " + variable(j) + " o3" + sine + " n4");
  }
  NlModel model(nl.text());
  ASSERT_EQ(model.terms().groups.size(), 1);
  EXPECT_EQ(model.terms().groups[0].count, 100);
  const Numbers x = spread_point(101);
  const Entries values = model.at(x).values;
  for (int j = 0; j < 100; ++j) {
    EXPECT_NEAR(entry(values, 2 * j), 3 * x[j] * std::sin(x[j + 1] + j), 1e-14);
    EXPECT_NEAR(entry(values, 2 * j + 1), -x[j] * std::sin(x[j + 1] + j) / 4, 1e-14);
  }
  EXPECT_TRUE(agrees_with_differences(model, x, spread_point(201)));
}

TEST(Structure, LinearRowsAreFoundFromTheirExpressions) {
  const NlText nl = {2, "n0", {"o2 n2 o1 v0 v2", "o15 v0", "n1", "v3"}, {"o3 v1 n2", "o2 v0 v1"}};
  EXPECT_EQ(NlModel(nl.text()).structure.linear_constraints, (std::vector<Index>{0, 2}));
}

TEST(Structure, TheHessianHasOnlyItsStructuralNonzeros) {
  const NlText nl = {6, "o0 o2 v0 v1 o2 o15 v2 o41 v3", {"o12 2 v4 v5"}, {"o44 o2 v4 v5"}};
  const Pattern pattern = NlModel(nl.text()).structure.hessian.value_or(Pattern());
  EXPECT_EQ(pattern.starts, (std::vector<Index>{0, 0, 1, 1, 3, 3, 3}));
  EXPECT_EQ(pattern.indices, (std::vector<Index>{0, 2, 3}));
}

TEST(Structure, AFunctionOfALongSumHasADenseHessianAndTakesMemoryForThatAlone) {
  constexpr int kN = 300;
  const std::string squares = sum_of(kN, [](int j) { return "o5 " + variable(j) + " n2"; });
  const std::string text = sparse_model(kN, "o43 " + squares).text();
  const Numbers x = spread_point(kN);
  const double total = std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
  Entries expected;
  for (int j = 0; j < kN; ++j) {
    for (int i = 0; i <= j; ++i) {
      expected[{i, j}] = (i == j ? 2 : 0) / total - 4 * x[i] * x[j] / (total * total);
    }
  }
  const AllocationWatch watch;
  NlModel model(text);
  EXPECT_LT(watch.peak_bytes(), 24 * std::ssize(expected));
  EXPECT_TRUE(agree(model.at(x).hessian, expected, 1e-15));
}

TEST(Structure, TheKeptHessianOfALeastSquaresObjectiveHoldsAtEveryPointAndWeight) {
  constexpr int kN = 20;
  const std::string residual = sum_of(kN, [](int j) { return "o2 n0.25 " + variable(j); });
  const std::string squares = "o0 o77 " + residual + " o2 v20 o1 v20 v3";
  for (const std::string& objective : {squares, "o0 o77 v21 " + squares, "o0 o41 v21 " + squares}) {
    NlModel model(NlText{kN, objective, {"o44 v20"}, {"o1 v0 v1", "o2 v2 v20"}}.text());
    EXPECT_TRUE(agrees_with_differences(model, spread_point(kN), {2, 3}));
    EXPECT_TRUE(agrees_with_differences(model, Numbers(kN, 0.5), {-1, 0.5}));
  }
}

TEST(Structure, AHessianPastTheLimitIsRefusedUnlessItIsNotWanted) {
  constexpr int kN = 50000;
  const std::string text = sparse_model(kN, "o5 " + sum_of(kN, variable) + " n2").text();
  try {
    const NlModel model(text);
    ADD_FAILURE() << "it was accepted";
  } catch (const std::length_error& error) {
    EXPECT_TRUE(contains(error.what(), {"Hessian", "hessian=lbfgs"}));
  }
  NlModel model(text, {.with_hessian = false});
  EXPECT_EQ(entry(model.at(Numbers(kN, 1)).first, 0, 7), 2 * kN);
}

TEST(Structure, ALackOfMemoryIsExplained) {
  const ampl::NlFile file = read_text(sparse_model(999, "o44 " + sum_of(999, variable)).text());
  AllocationWatch watch;
  watch.cap(1 << 20);
  try {
    const expression::Evaluator evaluator(capi::formulas_of(file.solver.get()));
    ADD_FAILURE() << "it was accepted";
  } catch (const std::bad_alloc& error) {
    EXPECT_TRUE(contains(error.what(), {"out of memory", "hessian=lbfgs"}));
  }
}

TEST(Depth, HasNoLimit) {
  constexpr int kDepth = 200000;
  double value = 1;
  double slope = 1;
  for (int k = 0; k < kDepth; ++k) {
    slope *= std::cos(value);
    value = std::sin(value);
  }
  const Evaluation sines = NlModel(NlText{1, repeated("o41 ", kDepth) + "v0"}.text()).at({1});
  EXPECT_NEAR(entry(sines.values, 0) / value, 1, 1e-9);
  EXPECT_NEAR(entry(sines.first, 0, 0) / slope, 1, 1e-9);

  const std::string left = repeated("o0 ", kDepth) + repeated("v0 ", kDepth) + "v0";
  const std::string right = "o77 " + repeated("o0 v0 ", kDepth) + "v0";
  const Evaluation sums = NlModel(NlText{1, left, {right}}.text()).at({1});
  EXPECT_EQ(entry(sums.values, 1), kDepth + 1);
  EXPECT_EQ(entry(sums.hessian, 0, 0), 2 * std::pow(kDepth + 1, 2));
}

TEST(Growth, MemoryIsProportionalToTheModel) {
  const auto running_total = [](int n) {
    NlText nl = sparse_model(n, variable(2 * n - 1));
    for (int j = 0; j < n; ++j) {
      nl.defined.push_back("o0 o44 " + variable(j) + " " + variable(n + j - 1));
    }
    return nl;
  };
  const auto many_rows_on_one_chain = [](int n) {
    NlText nl = sparse_model(1, "n0");
    for (int j = 0; j < n; ++j) nl.defined.push_back("o41 " + variable(j));
    nl.constraints.assign(n, "o2 v0 " + variable(n));
    return nl;
  };
  const auto maximum = [](int n) {
    return sparse_model(n, replaced(sum_of(n, variable), "o54", "o12"));
  };
  const auto peak = [](const NlText& nl) {
    const std::string text = nl.text();
    const AllocationWatch watch;
    const NlModel model(text);
    return watch.peak_bytes();
  };
  using Make = std::function<NlText(int)>;
  for (const Make& make :
       std::vector<Make>{mixed_model, running_total, many_rows_on_one_chain, maximum}) {
    EXPECT_LT(peak(make(8000)), 12 * peak(make(1000)));
  }
}

TEST(Threads, DoNotChangeTheResultsAndEvaluationsAllocateNothing) {
  constexpr int kN = 20000;
  const ampl::NlFile file = read_text(mixed_model(kN).text());
  const Numbers x = spread_point(kN);
  const auto evaluate = [&](int threads) {
    expression::Evaluator evaluator(capi::formulas_of(file.solver.get()), {.threads = threads});
    const expression::Structure structure = evaluator.take_structure();
    std::vector<Numbers> results = {Numbers(1), Numbers(kN), Numbers(kN - 1),
                                    Numbers(structure.jacobian.indices.size()),
                                    Numbers(structure.hessian->indices.size())};
    const AllocationWatch watch;
    evaluator.objective(x.data(), results[0].data());
    evaluator.gradient(x.data(), results[1].data());
    evaluator.constraints(x.data(), results[2].data());
    evaluator.jacobian(x.data(), results[3].data());
    evaluator.hessian(x.data(), 0.5, x.data(), results[4].data());
    EXPECT_EQ(watch.count(), 0);
    return results;
  };
  const std::vector<Numbers> expected = evaluate(1);
  EXPECT_TRUE(evaluate(2) == expected);
  EXPECT_TRUE(evaluate(5) == expected);
}

}  // namespace
}  // namespace keel::test
