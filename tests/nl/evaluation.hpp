// Everything that a model gives at one point, in a form that is easy to compare.
#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "ampl/nl_file.hpp"
#include "capi/formulas.hpp"
#include "expression/evaluator.hpp"
#include "expression/terms/lowering.hpp"

namespace keel::test {

using Numbers = std::vector<double>;

// By row and column. An entry that is missing is zero.
using Entries = std::map<std::pair<std::int64_t, std::int64_t>, double>;

double entry(const Entries& entries, std::int64_t row, std::int64_t column = 0);

// Row m is the objective.
struct Evaluation {
  Entries values;  // in column 0
  Entries first;
  Entries hessian;  // the upper triangle

  bool operator==(const Evaluation&) const = default;
};

ampl::NlFile read_text(std::string text);

class NlModel {
 public:
  explicit NlModel(ampl::NlFile file, expression::EvaluatorOptions options = {});
  explicit NlModel(const std::string& text, expression::EvaluatorOptions options = {})
      : NlModel(read_text(text), options) {}

  // `multipliers` has one for each constraint, then the objective's weight. By default all are 1.
  Evaluation at(const Numbers& x, Numbers multipliers = {});

  expression::TermModel terms() const { return to_terms(capi::formulas_of(file.solver.get())); }

  ampl::NlFile file;
  expression::Evaluator evaluator;
  expression::Structure structure;
};

// Each difference is at most tolerance * max(1, the largest entry of its row in `expected`).
testing::AssertionResult agree(const Entries& found, const Entries& expected, double tolerance);
testing::AssertionResult agree(const Evaluation& found, const Evaluation& expected,
                               double tolerance);

// The first derivatives against central differences of the values, and the Hessian against those
// of the first derivatives.
testing::AssertionResult agrees_with_differences(NlModel& model, const Numbers& x,
                                                 const Numbers& multipliers);

}  // namespace keel::test
