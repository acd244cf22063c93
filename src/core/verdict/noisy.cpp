#include "core/verdict/noisy.hpp"

namespace keel {
namespace {

// A row or a gradient tells nothing if its error is a larger share of its size. That of a row is
// its change over the lengths of its variables, which no origin can inflate.
constexpr double kMostBlur = 0.03;

}  // namespace

NoisyVerdict judge_within_noise(const Model& model, const Units& units, const Noise& noise,
                                const Iterate& w, std::span<const RowTerms> terms, double tol) {
  const Bounds& bounds = model.bounds();
  NoisyVerdict verdict{.holds = true};
  double decrease = 0;
  for (Index i = 0; i < model.m(); ++i) {
    const double bound = project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
    const double size = std::max(units.of_row(i), std::abs(bound));
    const double blur = kDeviations * noise.rows[i];
    verdict.violation = std::max(verdict.violation, blur / size);
    const double excused =
        std::min(blur, kMostBlur * std::max(terms[i].lengths, std::min(size, 1.0)));
    verdict.holds =
        verdict.holds && std::abs(w.c[i] - bound) <= excused + tol * std::min(size, 1.0);
    const double gap = gap_for(w.y[i], w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
    decrease += std::abs(w.y[i]) * project(gap - blur, 0, std::max(size, kLargestBound));
  }
  double largest_term =
      std::max(std::abs(w.f), std::min(units.of_objective(), function_size(true)));
  double hidden = 0;
  double largest_gradient = units.of_objective();
  for (Index j = 0; j < model.n(); ++j) {
    if (units.fixed(j)) continue;
    const double unit = units.of_variable(j);
    const double error = kDeviations * noise.lagrangian_gradient(model.jacobian_pattern(), w.y, j);
    const double r = w.lagrangian_gradient[j];
    const double gap = gap_for(-r, w.x[j], bounds.lower[j], bounds.upper[j]);
    decrease +=
        std::max(0.0, std::abs(r) - error) * std::min(gap, std::max(std::abs(w.x[j]), unit));
    largest_gradient = std::max(largest_gradient, std::abs(w.g[j]) * unit);
    largest_term = std::max(largest_term, std::abs(w.g[j] - r) * std::min(unit, 1.0));
    if (std::abs(r) > error) continue;
    verdict.stationarity = std::max(verdict.stationarity, error * unit);
    hidden = std::max(hidden, error * std::min(gap, std::max(extent(model.origins(), w.x, j),
                                                             std::min(unit, 1.0))));
  }
  verdict.stationarity /= largest_gradient;

  // Between steep walls the steps are short and the errors large, and they can hide a long fall
  // along the floor.
  verdict.holds =
      verdict.holds && hidden <= kMostBlur * std::min(largest_term, 3 * function_size(true));
  const double resolution = kTolShare * tol * std::min(std::abs(w.f), function_size(true));
  verdict.holds = verdict.holds && decrease <= kDeviations * noise.lagrangian(w.y) + resolution;
  return verdict;
}

}  // namespace keel
