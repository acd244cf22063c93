#include "model/row_noise.hpp"

#include <array>

#include "linalg/noise.hpp"

namespace keel {

double objective_noise(Model& model) {
  const Noise* noise = model.noise();
  return noise != nullptr ? kDeviations * noise->objective : 0;
}

RowNoise estimate_row_noise(Model& model, const Reducer& reducer, const Iterate& w,
                            Span by_variable, Span by_row) {
  constexpr double kLastDigits = 4 * kEpsilon;
  for (Index j = 0; j < model.n(); ++j) by_variable[j] = kLastDigits * w.x[j] * noise(j);
  multiply_jacobian(model, w, by_variable, by_row);
  if (const Noise* own = model.noise()) {
    for (Index i = 0; i < model.m(); ++i)
      by_row[i] = std::abs(by_row[i]) + kDeviations * own->rows[i];
  }
  std::array<double, 2> squares{dot(by_row, by_row)};
  for (Index i = 0; i < model.m(); ++i) squares[1] += std::pow(w.y[i] * by_row[i], 2);
  reducer.sum(squares);
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

}  // namespace keel
