#include "linalg/kkt/refinement.hpp"

namespace keel {
namespace {

constexpr double kLargestSolution = 1e6;  // relative to b; as in Ipopt's residual ratio
constexpr double kRounding = 4 * kEpsilon;
constexpr int kMostSteps = 16;
constexpr double kLeastProgress = 0.1;  // a cycle that gains less than this is the last
constexpr double kMargin = 0.1;         // GMRES sees the 2-norm, and only an estimate of it

}  // namespace

Refinement::Refinement(Index order)
    : order_(order),
      usual_(kUsualVectors * order_),
      spare_((2 * kRestart + 1 - kUsualVectors) * order_) {}

BackwardError Refinement::solve(Preconditioned& system, View b, Span x, double tolerance) {
  copy(b, x);
  system.precondition(x);
  BackwardError error = measure(system, b, x);
  for (int steps = 0;
       std::isfinite(error.value) && !error.meets(tolerance) && steps < kMostSteps;) {
    const double previous = error.value;
    steps += cycle(system, x, kMargin * std::max(tolerance, error.rounding) / previous);
    const BackwardError reached = measure(system, b, trial());
    if (reached.value < previous) {
      error = reached;
      copy(trial(), x);
    }
    if (error.value > kLeastProgress * previous) break;
  }
  return error;
}

// Leaves the residual in basis(0).
BackwardError Refinement::measure(Preconditioned& system, View b, View x) {
  const Span residual = basis(0);
  system.multiply(x, residual);
  double b_norm = 0;
  double x_norm = 0;
  double residual_norm = 0;
  double sum = 0;
  for (std::size_t i = 0; i < order_; ++i) {
    residual[i] = b[i] - residual[i];
    sum += residual[i];
    b_norm = std::max(b_norm, std::abs(b[i]));
    x_norm = std::max(x_norm, std::abs(x[i]));
    residual_norm = std::max(residual_norm, std::abs(residual[i]));
  }
  if (!std::isfinite(sum)) return {};
  if (residual_norm == 0) return {0};
  const double size = b_norm + std::min(x_norm, kLargestSolution * b_norm);
  return {residual_norm / size, kRounding * (b_norm + x_norm) / size};
}

// Tries to shrink the residual by the factor `reduction`. Sets trial() and returns the steps taken.
int Refinement::cycle(Preconditioned& system, View x, double reduction) {
  std::array<std::array<double, kRestart + 1>, kRestart> columns;  // of R in Hessenberg = Q R
  std::array<double, kRestart> cosines;
  std::array<double, kRestart> sines;
  std::array<double, kRestart + 1> rhs{norm2(basis(0))};
  const double target = reduction * rhs[0];
  double norm = rhs[0];
  int k = 0;
  for (; k < kRestart && std::abs(rhs[k]) > target; ++k) {
    scale(1 / norm, basis(k));
    copy(basis(k), direction(k));
    system.precondition(direction(k));
    system.multiply(direction(k), basis(k + 1));
    auto& column = columns[k];
    for (int i = 0; i <= k; ++i) {
      column[i] = dot(basis(i), basis(k + 1));
      axpy(-column[i], basis(i), basis(k + 1));
    }
    norm = norm2(basis(k + 1));
    for (int i = 0; i < k; ++i) {
      const double upper = cosines[i] * column[i] + sines[i] * column[i + 1];
      column[i + 1] = cosines[i] * column[i + 1] - sines[i] * column[i];
      column[i] = upper;
    }
    const double radius = std::sqrt(column[k] * column[k] + norm * norm);
    cosines[k] = column[k] / radius;
    sines[k] = norm / radius;
    column[k] = radius;
    rhs[k + 1] = -sines[k] * rhs[k];
    rhs[k] *= cosines[k];
  }
  for (int i = k - 1; i >= 0; --i) {
    rhs[i] /= columns[i][i];
    for (int above = 0; above < i; ++above) rhs[above] -= columns[i][above] * rhs[i];
  }
  combine(x, rhs[0], direction(0), trial());
  for (int i = 1; i < k; ++i) axpy(rhs[i], direction(i), trial());
  return k;
}

}  // namespace keel
