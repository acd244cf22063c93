#include "iterate.hpp"

#include <cmath>

#include "IpIpoptData.hpp"

namespace keel::ipopt {
namespace {

// Adding 0.0 turns -0 into 0.
void put(double* array, std::size_t k, double value) {
  if (array != nullptr) array[k] = value + 0.0;
}

// multiplier * distance, where the distance to a missing bound counts for nothing.
double product(double multiplier, double distance) {
  return std::isinf(distance) ? 0 : multiplier * distance;
}

}  // namespace

Iterate::Iterate(Model& model)
    : model_(model), x_(model.n), y_(model.m), z_(model.n), g_(model.m), previous_x_(model.n) {}

void Iterate::read(const Solver& solver) {
  std::swap(x_, previous_x_);
  solver.get_solution(x_, y_, z_);
  keel_get_constraint_values(solver.handle(), address_of(g_));
  iteration = static_cast<int>(solver.statistic("iterations"));
  objective = model_.sense() * solver.statistic("objective") + 0.0;
  stationarity = solver.statistic("stationarity");
  step_norm = 0;
  for (std::size_t j = 0; has_point_ && j < x_.size(); ++j) {
    step_norm = std::max(step_norm, std::abs(x_[j] - previous_x_[j]));
  }
  has_point_ = true;
  has_gradient_ = false;
}

bool Iterate::differentiate() {
  if (has_gradient_) return true;
  Numbers lambda(y_.size());
  write(false, Point{.lambda = lambda.data()});
  has_gradient_ = model_.differentiate(x_, lambda, gradient_);
  return has_gradient_;
}

void Iterate::complete() {
  for (std::size_t j = 0; j < x_.size(); ++j) {
    if (!model_.fixed(j) || z_[j] != 0) continue;
    if (!differentiate()) return;
    z_[j] = -model_.sense() * gradient_[j];
  }
}

double Iterate::objective_factor(bool scaled) const {
  return scaled ? std::abs(model_.objective_scale) : model_.sense();
}

double Iterate::x_scale(bool scaled, std::size_t j) const {
  return scaled && !model_.x_scales.empty() ? model_.x_scales[j] : 1;
}

double Iterate::g_scale(bool scaled, std::size_t i) const {
  return scaled && !model_.g_scales.empty() ? model_.g_scales[i] : 1;
}

// Either bound of a fixed variable can take its multiplier, so Ipopt picks the one that makes it
// positive.
std::pair<double, double> Iterate::bound_multipliers(bool scaled, std::size_t j) const {
  const double z = z_[j] * objective_factor(scaled) / x_scale(scaled, j);
  const bool at_lower = model_.fixed(j) ? z < 0 : z_[j] < 0;
  return at_lower ? std::pair(-z, 0.0) : std::pair(0.0, z);
}

double Iterate::row_violation(std::size_t i) const {
  if (std::isnan(g_[i])) return g_[i];
  return std::max({0.0, model_.g_lower[i] - g_[i], g_[i] - model_.g_upper[i]});
}

double Iterate::row_complementarity(std::size_t i, double lambda) const {
  return product(-lambda, g_[i] - (lambda < 0 ? model_.g_lower[i] : model_.g_upper[i]));
}

void Iterate::write(bool scaled, const Point& out) const {
  for (std::size_t j = 0; j < x_.size(); ++j) {
    const auto [lower, upper] = bound_multipliers(scaled, j);
    put(out.x, j, x_[j] * x_scale(scaled, j));
    put(out.z_lower, j, lower);
    put(out.z_upper, j, upper);
  }
  for (std::size_t i = 0; i < y_.size(); ++i) {
    put(out.g, i, g_[i] * g_scale(scaled, i));
    put(out.lambda, i, y_[i] * objective_factor(scaled) / g_scale(scaled, i));
  }
}

bool Iterate::write(bool scaled, const Violations& out) {
  if (out.lagrangian_gradient != nullptr) {
    if (!differentiate()) return false;
    complete();
  }
  for (std::size_t j = 0; j < x_.size(); ++j) {
    const auto [lower, upper] = bound_multipliers(scaled, j);
    const double scale = x_scale(scaled, j);
    put(out.x_below, j, 0);  // x never leaves its bounds
    put(out.x_above, j, 0);
    put(out.lower_complementarity, j, product(lower, (x_[j] - model_.x_lower[j]) * scale));
    put(out.upper_complementarity, j, product(upper, (model_.x_upper[j] - x_[j]) * scale));
    if (out.lagrangian_gradient == nullptr) continue;
    const double residual = model_.sense() * gradient_[j] + z_[j];
    put(out.lagrangian_gradient, j, residual * objective_factor(scaled) / scale);
  }
  for (std::size_t i = 0; i < y_.size(); ++i) {
    put(out.g_violation, i, row_violation(i) * g_scale(scaled, i));
    put(out.g_complementarity, i, row_complementarity(i, y_[i] * objective_factor(scaled)));
  }
  return true;
}

double Iterate::violation() const {
  double largest = 0;
  for (std::size_t i = 0; i < g_.size() && !std::isnan(largest); ++i) {
    largest = std::max(row_violation(i), largest);
  }
  return largest;
}

double Iterate::x_norm() const {
  double largest = 0;
  for (const double value : x_) largest = std::max(largest, std::abs(value));
  return largest;
}

Iterate::Complementarity Iterate::complementarity() const {
  Complementarity result;
  double count = 0;
  const auto add = [&](double multiplier, double value, double lower, double upper) {
    if (lower == upper || (std::isinf(lower) && std::isinf(upper))) return;
    const double gap = std::abs(product(multiplier, value - (multiplier < 0 ? lower : upper)));
    result.largest = std::max(result.largest, gap);
    result.mean += (gap - result.mean) / ++count;
  };
  for (std::size_t j = 0; j < x_.size(); ++j) {
    add(z_[j], x_[j], model_.x_lower[j], model_.x_upper[j]);
  }
  for (std::size_t i = 0; i < y_.size(); ++i) {
    add(y_[i], g_[i], model_.g_lower[i], model_.g_upper[i]);
  }
  return result;
}

}  // namespace keel::ipopt

namespace Ipopt {

Index IpoptData::iter_count() const { return iterate_->iteration; }

bool TNLP::get_curr_iterate(const IpoptData* data, IpoptCalculatedQuantities* /*quantities*/,
                            bool scaled, Index n, Number* x, Number* z_lower, Number* z_upper,
                            Index m, Number* g, Number* lambda) const {
  if (data == nullptr) return false;
  const bool wants_x = x != nullptr || z_lower != nullptr || z_upper != nullptr;
  const bool wants_g = g != nullptr || lambda != nullptr;
  keel::ipopt::Iterate& iterate = *data->iterate_;
  if (!iterate.fits(wants_x, n, wants_g, m)) return false;
  if (z_lower != nullptr || z_upper != nullptr) iterate.complete();
  iterate.write(scaled, keel::ipopt::Iterate::Point{x, z_lower, z_upper, g, lambda});
  return true;
}

bool TNLP::get_curr_violations(const IpoptData* data, IpoptCalculatedQuantities* /*quantities*/,
                               bool scaled, Index n, Number* x_below, Number* x_above,
                               Number* lower_complementarity, Number* upper_complementarity,
                               Number* lagrangian_gradient, Index m, Number* g_violation,
                               Number* g_complementarity) const {
  const bool wants_x = x_below != nullptr || x_above != nullptr ||
                       lower_complementarity != nullptr || upper_complementarity != nullptr ||
                       lagrangian_gradient != nullptr;
  const bool wants_g = g_violation != nullptr || g_complementarity != nullptr;
  return data != nullptr && data->iterate_->fits(wants_x, n, wants_g, m) &&
         data->iterate_->write(scaled,
                               {x_below, x_above, lower_complementarity, upper_complementarity,
                                lagrangian_gradient, g_violation, g_complementarity});
}

}  // namespace Ipopt
