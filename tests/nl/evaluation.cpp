#include "nl/evaluation.hpp"

#include <algorithm>
#include <cmath>

namespace keel::test {
namespace {

void add_matrix(const Pattern& pattern, const Numbers& values, Entries& entries) {
  for (std::int64_t j = 0; j + 1 < std::ssize(pattern.starts); ++j) {
    for (auto p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      EXPECT_TRUE(p == pattern.starts[j] || pattern.indices[p - 1] < pattern.indices[p]);
      entries[{pattern.indices[p], j}] = values[p];
    }
  }
}

}  // namespace

double entry(const Entries& entries, std::int64_t row, std::int64_t column) {
  const auto found = entries.find({row, column});
  return found == entries.end() ? 0 : found->second;
}

ampl::NlFile read_text(std::string text) {
  return ampl::read_nl(ampl::Source::from_bytes(std::move(text)));
}

NlModel::NlModel(ampl::NlFile file, expression::EvaluatorOptions options)
    : file(std::move(file)),
      evaluator(capi::formulas_of(this->file.solver.get()), options),
      structure(evaluator.take_structure()) {}

// The outputs start as NaN, so that an entry left unwritten shows.
Evaluation NlModel::at(const Numbers& x, Numbers multipliers) {
  multipliers.resize(file.m + 1, 1);
  Evaluation result;
  Numbers values(file.m + 1, NAN);
  evaluator.constraints(x.data(), values.data());
  evaluator.objective(x.data(), &values.back());
  for (std::int64_t i = 0; i <= file.m; ++i) result.values[{i, 0}] = values[i];

  values.assign(structure.jacobian.indices.size(), NAN);
  evaluator.jacobian(x.data(), values.data());
  add_matrix(structure.jacobian, values, result.first);
  values.assign(file.n, NAN);
  evaluator.gradient(x.data(), values.data());
  for (std::int64_t j = 0; j < file.n; ++j) result.first[{file.m, j}] = values[j];

  if (!structure.hessian) return result;
  values.assign(structure.hessian->indices.size(), NAN);
  evaluator.hessian(x.data(), multipliers.back(), multipliers.data(), values.data());
  add_matrix(*structure.hessian, values, result.hessian);
  return result;
}

testing::AssertionResult agree(const Entries& found, const Entries& expected, double tolerance) {
  std::map<std::int64_t, double> scales;
  for (const auto& [place, value] : expected) {
    scales[place.first] = std::max(scales[place.first], std::abs(value));
  }
  for (const Entries* entries : {&found, &expected}) {
    for (const auto& [place, ignored] : *entries) {
      const auto [i, j] = place;
      const double ours = entry(found, i, j);
      const double theirs = entry(expected, i, j);
      if (std::abs(ours - theirs) <= tolerance * std::max(1.0, scales[i])) continue;
      return testing::AssertionFailure()
             << "(" << i << ", " << j << ") is " << ours << ", not " << theirs;
    }
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult agree(const Evaluation& found, const Evaluation& expected,
                               double tolerance) {
  if (auto result = agree(found.values, expected.values, tolerance); !result) {
    return result << " in the values";
  }
  if (auto result = agree(found.first, expected.first, tolerance); !result) {
    return result << " in the first derivatives";
  }
  return agree(found.hessian, expected.hessian, tolerance) << " in the Hessian";
}

testing::AssertionResult agrees_with_differences(NlModel& model, const Numbers& x,
                                                 const Numbers& multipliers) {
  constexpr double kStep = 1e-6;
  const Evaluation exact = model.at(x, multipliers);
  Evaluation differences = {exact.values, {}, {}};
  for (std::int64_t j = 0; j < model.file.n; ++j) {
    for (const double step : {kStep, -kStep}) {
      Numbers moved = x;
      moved[j] += step;
      const Evaluation near = model.at(moved, multipliers);
      for (const auto& [place, value] : near.values) {
        differences.first[{place.first, j}] += value / (2 * step);
      }
      for (const auto& [place, value] : near.first) {
        if (place.second > j) continue;
        differences.hessian[{place.second, j}] += multipliers[place.first] * value / (2 * step);
      }
    }
  }
  return agree(exact, differences, 1e-5);
}

}  // namespace keel::test
