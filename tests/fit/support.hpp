// What the tests of least squares share.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <keel/keel.hpp>
#include <limits>
#include <numeric>

#include "support/contains.hpp"

namespace fit_test {

using keel::Expression;
using keel::Input;
using keel::Output;
using keel::Solver;
using keel::Status;
using keel::test::contains;
using Numbers = std::vector<double>;
using Indices = std::vector<std::int64_t>;

inline constexpr double kNone = std::numeric_limits<double>::infinity();

inline testing::AssertionResult solves(Solver& solver) {
  if (solver.solve() <= Status::kAcceptable) return testing::AssertionSuccess();
  return testing::AssertionFailure() << solver.message();
}

// Relative to the expected value, or to 1 if that is zero.
inline testing::AssertionResult near(const Numbers& found, const Numbers& expected,
                                     double tolerance = 1e-7) {
  bool close = found.size() == expected.size();
  for (std::size_t k = 0; close && k < found.size(); ++k)
    close = std::abs(found[k] - expected[k]) <=
            tolerance * (expected[k] == 0 ? 1 : std::abs(expected[k]));
  if (close) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << testing::PrintToString(found) << " is not " << testing::PrintToString(expected);
}

template <class Action>
std::string refusal(int code, Action action) {
  try {
    action();
  } catch (const keel::Error& error) {
    EXPECT_EQ(error.code(), code) << error.what();
    return error.what();
  }
  return "nothing was refused";
}

inline Indices all(std::size_t n) {
  Indices indices(n);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

// Stands in for noise: between -1 and 1, with no trend.
inline double wiggle(std::size_t i) {
  return std::sin(1.0 + 1.7 * static_cast<double>(i * i % 1009));
}

// The ways of giving residuals.
enum class Way { kDense, kByColumns, kDifferences, kPatternOnly, kProducts, kExpressions };
inline constexpr Way kWays[] = {Way::kDense,       Way::kByColumns, Way::kDifferences,
                                Way::kPatternOnly, Way::kProducts,  Way::kExpressions};

// y = a exp(-b t) + c, measured at 20 times.
struct Decay {
  static constexpr std::size_t kCount = 20;

  explicit Decay(double noise = 0.05) {
    for (std::size_t i = 0; i < kCount; ++i)
      y.push_back(3 * std::exp(-0.7 * t(i)) + 1 + noise * wiggle(i));
  }

  static double t(std::size_t i) { return 0.25 * static_cast<double>(i); }

  template <class X>
  auto residual(const X& x, std::size_t i) const {
    using std::exp;
    return x[0] * exp(-x[1] * t(i)) + x[2] - y[i];
  }

  static double slope(Input x, std::size_t i, std::size_t j) {
    const double decay = std::exp(-x[1] * t(i));
    return j == 0 ? decay : j == 1 ? -x[0] * t(i) * decay : 1;
  }

  // This object must outlive the solves.
  void give_to(Solver& solver, Way way = Way::kDense) const;

  Solver solver(Way way = Way::kDense, std::int64_t m = 0) const {
    Solver made(3, m);
    give_to(made, way);
    made.set_start(Numbers{1, 1, 0.5});
    return made;
  }

  Numbers y;
};

// r = A x - b, for A given by rows.
Solver linear_fit(const std::vector<Numbers>& a, const Numbers& b, std::int64_t m = 0);

}  // namespace fit_test
