#include "model/automatic_scaling.hpp"

#include "linalg/noise.hpp"

namespace keel {
namespace {

// Gradients above this are brought down to it (the rule of Wächter and Biegler, 2006).
constexpr double kLargeGradient = 100;
constexpr double kSmallestFactor = 1e-10;

// Gradients below this are brought up to one.
constexpr double kSmallGradient = 1e-3;

// Variables outside this range of sizes are brought to one.
constexpr double kSmallVariable = 1e-5;
constexpr double kLargeVariable = 1e7;

// A tiny variable is felt if doubling it changes some function by this much.
constexpr double kFelt = 1e-2;

constexpr double kExtremeFactor = 1e15;

// How far from the start, relative to x, a tiny gradient is looked at again.
constexpr double kProbeDistance = 0.1;

double power_of_two(double factor) { return std::exp2(std::round(std::log2(factor))); }

double limited_power_of_two(double factor) {
  return power_of_two(project(factor, 1 / kExtremeFactor, kExtremeFactor));
}

double variable_factor(double x, double lower, double upper) {
  const double reach = std::max(std::abs(lower), std::abs(upper));
  if (reach < kSmallVariable) return limited_power_of_two(1 / reach);
  const double size = std::abs(project(x, lower, upper));
  return size > kLargeVariable ? limited_power_of_two(1 / size) : 1;
}

double function_factor(double size) {
  if (size > kLargeGradient)
    return limited_power_of_two(std::max(kSmallestFactor, kLargeGradient / size));
  return size > 0 && size < kSmallGradient ? limited_power_of_two(1 / size) : 1;
}

// Raises each size to the largest entry of its row.
void raise_to_row_sizes(const Pattern& pattern, View values, Span sizes) {
  for (Index p = 0; p < pattern.nonzeros(); ++p) {
    double& size = sizes[pattern.indices[p]];
    size = std::max(size, std::abs(values[p]));
  }
}

bool small(double size) { return size > 0 && size < kSmallGradient; }

// A small gradient may mean small units, or only a start near a stationary point. The derivatives
// at a second point tell the two apart. They can hold back scaling up, but never cause scaling
// down.
void look_nearby(Model& model, const Reducer& reducer, const Iterate& w, double& objective_size,
                 Span row_sizes) {
  const Bounds& bounds = model.bounds();
  Iterate near;
  reducer.together([&] { near = make_iterate(model); });
  for (Index j = 0; j < model.n(); ++j) {
    const double x = w.x[j];
    const double move = kProbeDistance * std::max(1.0, std::abs(x)) * noise(j);
    near.x[j] = project(x + move, (x + bounds.lower[j]) / 2, (x + bounds.upper[j]) / 2);
  }
  const bool defined = model.gradient(near.x, near.g) &&
                       (!model.offers().jacobian_matrix || model.jacobian(near.x, near.jacobian));
  const auto revise = [&](double& size, double nearby) {
    if (size < kSmallGradient) size = defined ? project(nearby, size, 1) : 1;
  };
  revise(objective_size, reducer.norm_inf(near.g));
  raise_to_row_sizes(model.jacobian_pattern(), near.jacobian, near.c);
  for (Index i = 0; i < model.m(); ++i) revise(row_sizes[i], near.c[i]);
}

void rescale(const Pattern& pattern, const Scaling& scaling, Iterate& w) {
  w.f *= scaling.objective;
  scale(scaling.objective, w.g);
  scale(scaling.objective, w.lagrangian_gradient);
  for (Index i = 0; i < length(w.c); ++i) {
    w.c[i] *= scaling.rows[i];
    w.y[i] *= scaling.objective / scaling.rows[i];
  }
  for (Index p = 0; p < pattern.nonzeros(); ++p) w.jacobian[p] *= scaling.rows[pattern.indices[p]];
}

}  // namespace

void choose_variable_scaling(const Problem& problem, View x, bool automatic, Scaling& scaling) {
  for (Index j = 0; j < problem.n; ++j) {
    double factor = 1;
    if (!problem.variable_scales.empty()) {
      factor = power_of_two(problem.variable_scales[j]);
    } else if (automatic) {
      factor = variable_factor(x[j], problem.bounds.lower[j], problem.bounds.upper[j]);
    }
    scaling.variables[j] = problem.fixed(j) ? 1 : factor;
  }
}

bool scale_tiny_variables(const Pattern& jacobian, Iterate& w, Scaling& scaling) {
  bool found = false;
  for (Index j = 0; j < length(w.x); ++j) {
    const double size = std::abs(w.x[j]);
    if (size >= kSmallVariable || scaling.variables[j] != 1) continue;
    const Index first = jacobian.starts[j];
    const View column = View(w.jacobian).subspan(first, jacobian.starts[j + 1] - first);
    if (size * std::max(std::abs(w.g[j]), norm_inf(column)) < kFelt) continue;
    scaling.variables[j] = limited_power_of_two(1 / size);
    w.x[j] *= scaling.variables[j];
    found = true;
  }
  return found;
}

void choose_function_scaling(const Problem& problem, Model& model, bool automatic,
                             const Reducer& reducer, Iterate& w, Scaling& scaling) {
  const Pattern& pattern = model.jacobian_pattern();
  const Span row_sizes = scaling.rows;
  double objective_size = 0;
  if (automatic) objective_size = reducer.norm_inf(w.g);
  fill(row_sizes, 0);
  if (automatic) raise_to_row_sizes(pattern, w.jacobian, row_sizes);
  if (automatic &&
      (small(objective_size) || std::any_of(row_sizes.begin(), row_sizes.end(), small))) {
    look_nearby(model, reducer, w, objective_size, row_sizes);
  }
  scaling.objective = problem.objective_scale > 0 ? power_of_two(problem.objective_scale)
                                                  : function_factor(objective_size);
  for (Index i = 0; i < problem.m; ++i) {
    scaling.rows[i] = problem.row_scales.empty() ? function_factor(row_sizes[i])
                                                 : power_of_two(problem.row_scales[i]);
  }
  rescale(pattern, scaling, w);
}

}  // namespace keel
