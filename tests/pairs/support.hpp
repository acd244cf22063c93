// What the tests of pairs and kinks share.
#pragma once

#include <gtest/gtest.h>

#include <keel/keel.hpp>
#include <limits>
#include <random>

namespace pairs_test {

using keel::Expression;
using keel::Solver;
using keel::Status;
using Numbers = std::vector<double>;
using Indices = std::vector<std::int64_t>;

inline constexpr double kNone = std::numeric_limits<double>::infinity();

inline testing::AssertionResult solves(Solver& solver) {
  if (solver.solve() == Status::kSolved) return testing::AssertionSuccess();
  return testing::AssertionFailure() << solver.message();
}

inline testing::AssertionResult near(const Numbers& found, const Numbers& expected,
                                     double tolerance = 1e-7) {
  bool close = found.size() == expected.size();
  for (std::size_t k = 0; close && k < found.size(); ++k)
    close = std::abs(found[k] - expected[k]) <= tolerance;
  if (close) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << testing::PrintToString(found) << " is not " << testing::PrintToString(expected);
}

// In [-1, 1), and the same from every standard library.
inline double draw(std::mt19937& engine) { return std::ldexp(1.0 * engine(), -31) - 1; }

}  // namespace pairs_test
