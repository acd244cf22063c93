#include "model/automatic_scaling.hpp"

#include "linalg/noise.hpp"

namespace keel {
namespace {

// Gradients above this are brought down to it (the rule of Wächter and Biegler, 2006).
constexpr double kLargeGradient = 100;

// Gradients below this are brought up to one.
constexpr double kSmallGradient = 1e-3;

// Variables outside this range of sizes are brought to one.
constexpr double kSmallVariable = 1e-5;
constexpr double kLargeVariable = 1e7;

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
  if (size > kLargeGradient) return limited_power_of_two(kLargeGradient / size);
  return size > 0 && size < kSmallGradient ? limited_power_of_two(1 / size) : 1;
}

// Raises each size to the largest entry of its row.
void raise_to_row_sizes(const Pattern& pattern, View values, Span sizes) {
  for (Index p = 0; p < pattern.nonzeros(); ++p) {
    double& size = sizes[pattern.indices[p]];
    size = std::max(size, std::abs(values[p]));
  }
}

// A small gradient may mean small units, or only a start near a stationary point. The derivatives
// at a second point tell the two apart. False if they are undefined there.
bool probe(Model& model, const Iterate& w, Iterate& near) {
  const Bounds& bounds = model.bounds();
  for (Index j = 0; j < model.n(); ++j) {
    const double move = kProbeDistance * std::max(1.0, std::abs(w.x[j])) * noise(j);
    near.x[j] = project(w.x[j] + move, (w.x[j] + bounds.lower[j]) / 2, (w.x[j] + bounds.upper[j]) / 2);
  }
  return model.gradient(near.x, near.g) &&
         (!model.offers().jacobian_matrix || model.jacobian(near.x, near.jacobian));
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

void choose_function_scaling(const Problem& problem, Model& model, bool automatic,
                             const Reducer& reducer, Iterate& w, Iterate& scratch,
                             Scaling& scaling) {
  const Pattern& pattern = model.jacobian_pattern();
  const Span row_sizes = scratch.c;
  double objective_size = 0;
  fill(row_sizes, 0);
  if (automatic) {
    objective_size = reducer.norm_inf(w.g);
    raise_to_row_sizes(pattern, w.jacobian, row_sizes);
    const auto small = [](double size) { return size > 0 && size < kSmallGradient; };
    const bool flat_objective = small(objective_size) || (objective_size == 0 && small(std::abs(w.f)));
    if (flat_objective || std::any_of(row_sizes.begin(), row_sizes.end(), small)) {
      // What the probe finds can only hold back scaling up: it never causes scaling down.
      const bool probed = probe(model, w, scratch);
      const auto revised = [&](double size, double near) {
        return size < kSmallGradient ? std::min(probed ? std::max(size, near) : 1, 1.0) : size;
      };
      objective_size = revised(objective_size, reducer.norm_inf(scratch.g));
      fill(scratch.y, 0);
      raise_to_row_sizes(pattern, scratch.jacobian, scratch.y);
      for (Index i = 0; i < problem.m; ++i) {
        if (row_sizes[i] > 0) row_sizes[i] = revised(row_sizes[i], scratch.y[i]);
      }
    }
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
