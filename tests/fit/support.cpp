#include "fit/support.hpp"

namespace fit_test {

void Decay::give_to(Solver& solver, Way way) const {
  if (way == Way::kExpressions) {
    std::vector<Expression> residuals;
    for (std::size_t i = 0; i < kCount; ++i) residuals.push_back(residual(solver.variables(), i));
    return solver.set_residual_expressions(residuals);
  }
  solver.set_residuals(kCount, [this](Input x, Output r) {
    for (std::size_t i = 0; i < kCount; ++i) r[i] = residual(x, i);
  });
  Indices rows;
  Indices columns;
  for (std::size_t k = 0; k < 3 * kCount; ++k) {
    rows.push_back(static_cast<std::int64_t>(k % kCount));
    columns.push_back(static_cast<std::int64_t>(k / kCount));
  }
  if (way == Way::kPatternOnly) solver.set_residual_jacobian(rows, columns);
  if (way == Way::kByColumns) {
    solver.set_residual_jacobian(rows, columns, [](Input x, Output a) {
      for (std::size_t k = 0; k < a.size(); ++k) a[k] = slope(x, k % kCount, k / kCount);
    });
  }
  if (way == Way::kDense) {
    solver.set_residual_jacobian_dense([](Input x, Output a) {
      for (std::size_t k = 0; k < a.size(); ++k) a[k] = slope(x, k / 3, k % 3);
    });
  }
  if (way != Way::kProducts) return;
  solver.set_residual_jacobian_products(
      [](Input x, Input v, Output out) {
        std::ranges::fill(out, 0);
        for (std::size_t k = 0; k < 3 * kCount; ++k)
          out[k / 3] += slope(x, k / 3, k % 3) * v[k % 3];
      },
      [](Input x, Input v, Output out) {
        std::ranges::fill(out, 0);
        for (std::size_t k = 0; k < 3 * kCount; ++k)
          out[k % 3] += slope(x, k / 3, k % 3) * v[k / 3];
      });
}

Solver linear_fit(const std::vector<Numbers>& a, const Numbers& b, std::int64_t m) {
  Solver solver(std::ssize(a[0]), m);
  solver.set_residuals(std::ssize(b), [a, b](Input x, Output r) {
    for (std::size_t i = 0; i < b.size(); ++i)
      r[i] = std::inner_product(x.begin(), x.end(), a[i].begin(), -b[i]);
  });
  solver.set_residual_jacobian_dense([a](Input, Output values) {
    auto next = values.begin();
    for (const Numbers& row : a) next = std::ranges::copy(row, next).out;
  });
  return solver;
}

}  // namespace fit_test
