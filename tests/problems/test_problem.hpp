// A problem for tests and benchmarks, in the terms of the C ABI but tied to no solver.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "keel/keel.h"
#include "linalg/vector.hpp"

namespace keel::test {

struct Triplets {
  std::vector<std::int64_t> rows;
  std::vector<std::int64_t> columns;

  Index size() const { return length(rows); }
  void add(std::int64_t row, std::int64_t column) {
    rows.push_back(row);
    columns.push_back(column);
  }
};

// The functions write NaN where they are undefined.
struct TestProblem {
  using Evaluation = std::function<void(const double* x, double* out)>;
  using Product = std::function<void(const double* x, const double* v, double* out)>;

  TestProblem() = default;

  // Free variables that start at zero, and constraints c(x) = 0.
  TestProblem(std::string title, Index variables, Index constraints)
      : name(std::move(title)),
        n(variables),
        m(constraints),
        lower(n, -kInfinity),
        upper(n, kInfinity),
        row_lower(m, 0),
        row_upper(m, 0),
        start(n, 0) {}

  std::string name;
  Index n = 0;
  Index m = 0;
  Vector lower;  // infinite bounds are +-kInfinity
  Vector upper;
  Vector row_lower;
  Vector row_upper;
  Vector start;

  std::function<double(const double* x)> objective;
  Evaluation gradient;
  Evaluation constraints;
  Triplets jacobian_pattern;
  Evaluation jacobian;
  Triplets hessian_pattern;  // the lower triangle
  std::function<void(const double* x, double weight, const double* y, double* values)> hessian;

  // Optional. Where a product is left out, the harness forms it from the matrix.
  Product jacobian_product;
  Product jacobian_transposed_product;
  std::function<void(const double* x, double weight, const double* y, const double* v, double* out)>
      hessian_product;
  Product preconditioner;
  std::vector<std::int64_t> linear_rows;

  // What is known of the answer.
  int expected_status = KEEL_SOLVED;
  bool acceptable_will_do = false;  // instead of KEEL_SOLVED
  double best_objective = kNaN;
  Vector solution;  // empty if unknown, or not unique

  // Whether there are only equations and free variables, which every method takes.
  bool equations_only() const {
    const auto infinite = [](double bound) { return std::isinf(bound); };
    return row_lower == row_upper && std::ranges::all_of(lower, infinite) &&
           std::ranges::all_of(upper, infinite);
  }
};

}  // namespace keel::test
