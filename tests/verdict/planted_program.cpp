#include "verdict/planted_program.hpp"

#include <sstream>

namespace keel::test {

PlantedProgram::PlantedProgram(int seed) : random_(seed) {
  const auto n = static_cast<Index>(4 + integer(2));
  const auto m = static_cast<Index>(3 + integer(2));
  problem_ = TestProblem("seed " + std::to_string(seed), n, m);
  if (chance(0.5)) problem_.start = integers(n, 5);
  ray_ = integers(n, 2);
  ray_[0] = 1;

  Matrix& a = data_->a;
  weights_ = integers(n + m - 1, 2);
  Vector last(weights_.begin(), weights_.begin() + n);
  for (Index i = 0; i < m - 1; ++i) {
    a.push_back(i > 0 && chance(0.15) ? a[i - 1] : integers(n, 3));
    if (chance(0.4)) a[i] = across_ray(a[i]);
    axpy(weights_[n + i], a[i], last);
  }
  a.push_back(last);

  data_->hessian.assign(n, Vector(n));
  data_->g.resize(n);
  for (Index rank = chance(0.5) ? 0 : static_cast<Index>(3 + integer(2)); rank > 0; --rank) {
    const Vector b = across_ray(integers(n, 2));
    for (Index j = 0; j < n; ++j) axpy(b[j], b, data_->hessian[j]);
  }
  define_functions();
}

Vector PlantedProgram::integers(Index size, int largest) {
  Vector v(size);
  for (double& entry : v) entry = chance(0.3) ? 0 : integer(largest);
  return v;
}

Vector PlantedProgram::across_ray(Vector row) const {
  row[0] -= dot(row, ray_);
  return row;
}

void PlantedProgram::define_functions() {
  const Index n = problem_.n;
  const std::shared_ptr<const Data> data = data_;
  Vector jacobian;
  Vector hessian;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < problem_.m; ++i) {
      if (data->a[i][j] == 0) continue;
      problem_.jacobian_pattern.add(i, j);
      jacobian.push_back(data->a[i][j]);
    }
    for (Index k = j; k < n; ++k) {
      if (data->hessian[k][j] == 0) continue;
      problem_.hessian_pattern.add(k, j);
      hessian.push_back(data->hessian[k][j]);
    }
  }
  problem_.objective = [=](const double* x) {
    double f = dot(data->g, View(x, n));
    for (Index j = 0; j < n; ++j) f += x[j] * dot(data->hessian[j], View(x, n)) / 2;
    return f;
  };
  problem_.gradient = [=](const double* x, double* out) {
    for (Index j = 0; j < n; ++j) out[j] = data->g[j] + dot(data->hessian[j], View(x, n));
  };
  problem_.constraints = [=](const double* x, double* out) {
    for (const Vector& row : data->a) *out++ = dot(row, View(x, n));
  };
  problem_.jacobian = [=](const double*, double* out) { std::ranges::copy(jacobian, out); };
  problem_.hessian = [=](const double*, double weight, const double*, double* out) {
    for (const double entry : hessian) *out++ = weight * entry;
  };
  if (chance(0.7)) {
    for (Index i = 0; i < problem_.m; ++i) problem_.linear_rows.push_back(i);
  }
}

// Sets bounds that hold at `value`, and returns a multiplier whose sign suits them.
double PlantedProgram::surround(double value, double& lower, double& upper) {
  const auto gap = [&] { return chance(0.4) ? kInfinity : chance(0.5) ? 0 : 3 + integer(2); };
  lower = value - gap();
  upper = value + gap();
  return project(integer(3), lower == value ? -kInfinity : 0, upper == value ? kInfinity : 0);
}

void PlantedProgram::plant(int ending) {
  TestProblem& p = problem_;
  const Matrix& a = data_->a;
  Vector& g = data_->g;
  const Vector x = integers(p.n, 5);
  for (Index j = 0; j < p.n; ++j)
    g[j] = -dot(data_->hessian[j], x) - surround(x[j], p.lower[j], p.upper[j]);
  for (Index i = 0; i < p.m; ++i)
    axpy(-surround(dot(a[i], x), p.row_lower[i], p.row_upper[i]), a[i], g);
  p.expected_status = ending;
  p.best_objective = p.objective(x.data());

  if (ending == KEEL_UNBOUNDED) {
    const auto open = [](double slope, double& lower, double& upper) {
      if (slope > 0) upper = kInfinity;
      if (slope < 0) lower = -kInfinity;
    };
    for (Index j = 0; j < p.n; ++j) open(ray_[j], p.lower[j], p.upper[j]);
    for (Index i = 0; i < p.m; ++i) open(dot(a[i], ray_), p.row_lower[i], p.row_upper[i]);
    g[0] -= dot(g, ray_) + 2 + integer(1);
  }
  if (ending == KEEL_INFEASIBLE) {
    if (chance(0.5)) g = integers(p.n, 3);
    const auto cap = [](double weight, double value, double& lower, double& upper) {
      if (weight > 0) upper = value;
      if (weight < 0) lower = value;
    };
    for (Index j = 0; j < p.n; ++j) cap(weights_[j], x[j], p.lower[j], p.upper[j]);
    for (Index i = 0; i < p.m - 1; ++i)
      cap(weights_[p.n + i], dot(a[i], x), p.row_lower[i], p.row_upper[i]);
    p.row_lower.back() = dot(a.back(), x) + 1;
    p.row_upper.back() = chance(0.5) ? kInfinity : p.row_lower.back();
  }
}

void PlantedProgram::plant_any() {
  plant(chance(0.5) ? KEEL_SOLVED : chance(0.5) ? KEEL_UNBOUNDED : KEEL_INFEASIBLE);
}

std::string PlantedProgram::fault(const Result& result, bool must_succeed) const {
  if (result.status > KEEL_UNBOUNDED && !must_succeed) return "";
  const int expected = problem_.expected_status;
  std::ostringstream out;
  if (result.status != expected &&
      (must_succeed || expected != KEEL_SOLVED || result.status != KEEL_ACCEPTABLE)) {
    out << " " << keel_status_name(result.status) << " instead of " << keel_status_name(expected)
        << ": " << result.message;
  } else if (expected != KEEL_INFEASIBLE) {
    const double violation = kkt_errors(problem_, result).violation;
    const double f = problem_.objective(result.x.data());
    if (violation > (result.status == KEEL_SOLVED ? 1e-6 : 1e-3 + 1e-13 * norm_inf(result.x)))
      out << " violation " << violation;
    if (expected == KEEL_SOLVED &&
        !(std::abs(f - problem_.best_objective) <= (result.status == KEEL_SOLVED ? 1e-5 : 1e-2)))
      out << " objective " << f << " instead of " << problem_.best_objective;
  }
  return out.str().empty() ? "" : problem_.name + ":" + out.str();
}

}  // namespace keel::test
