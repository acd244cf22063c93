// The part of UserModel that takes missing derivatives by differences, and measures noise.
#include "core/common_options.hpp"
#include "model/user_model.hpp"

namespace keel {
namespace {

// The relative error of a first derivative that is found by differences of exact values.
constexpr double kDifferenceAccuracy = 1e-10;

// A solve that takes more Hessians than this is often ill-conditioned, and gets more accurate ones.
constexpr std::int64_t kFirstOrderHessians = 25;

}  // namespace

// A pattern that turns out to lack an entry ends the run, so that the driver can mend it.
bool UserModel::difference_hessian(View x, double weight, View y, Span values) {
  const double noise = std::max(noise_.found ? noise_.share : 0, problem_.found.derivative_noise);
  const double accuracy = problem_.differenced()
                              ? std::max(kDifferenceAccuracy, std::pow(noise, 0.8))
                              : std::max(kEpsilon, noise);
  hessian_steps().at_start = context_.statistics.iterations == 0;
  if (++hessians_differenced_ > kFirstOrderHessians) hessian_steps().second_order = true;
  if (!hessian_differences_.evaluate(x, weight, y, accuracy, values)) return false;
  if (!problem_.found.doubt_hessian ||
      hessian_differences_.confirms(x, weight, y, accuracy, values))
    return true;
  pattern_missed_at.assign(x.begin(), x.end());
  throw Interrupt{Status::kStalled};
}

bool UserModel::call_values(const FirstDerivatives& differences, Span out) {
  return (!differences.of_objective() || call_objective(out.first(1))) &&
         (!differences.of_constraints() || call_constraints(out.last(problem_.m)));
}

// Runs `task` with the function to be differenced, whose calls go past the caches. Those stay true
// of the current point.
template <class Task>
bool UserModel::beside_point(FirstDerivatives& differences, Task task) {
  copy(View(gate_.x(), centre_.size()), centre_);
  const Span value = differences.value();
  if (differences.of_objective() && !objective(centre_, value[0])) return false;
  if (differences.of_constraints() && !constraints(centre_, value.last(problem_.m))) return false;
  const auto probe = [&](View x, Span result) {
    gate_.move_to(x);
    return call_values(differences, result);
  };
  const bool outcome = task(VectorFunction(std::cref(probe)));
  gate_.move_to(centre_);
  return outcome;
}

bool UserModel::differentiate(FirstDerivatives& differences) {
  const bool defined = beside_point(differences, [&](const VectorFunction& function) {
    return differences.evaluate(function, centre_, problem_.bounds, gradient_.values,
                                jacobian_.values, noise_);
  });
  const auto complete = [&](Cache& cache, std::int64_t& count) {
    cache.known = true;
    cache.defined = defined;
    ++count;
  };
  if (differences.of_objective()) complete(gradient_, context_.statistics.gradient_evals);
  if (differences.of_constraints()) complete(jacobian_, context_.statistics.jacobian_evals);
  return defined;
}

// Where the precision is declared, a function that is not differenced has its noise set here.
const Noise* UserModel::noise() {
  if (problem_.fit != nullptr && problem_.fit->noisy()) {
    noise_.begin(problem_.n, problem_.m, length(jacobian_.values));
    problem_.fit->estimate_noise(noise_);
  }
  const double precision = context_.options[option::kFunctionPrecision];
  if (precision > NoiseGauge::kLeastNoise && !context_.reducer.distributed()) {
    noise_.begin(problem_.n, problem_.m, length(jacobian_.values));
    noise_.share = precision;
    const auto level = [=](double value) { return precision * std::max(1.0, std::abs(value)); };
    if (problem_.gradient && objective_.defined) noise_.objective = level(objective_.values[0]);
    if (!jacobian_differences_ && constraints_.defined)
      std::ranges::transform(constraints_.values, noise_.rows.begin(), level);
  }
  return noise_.found ? &noise_ : nullptr;
}

bool UserModel::look_for_noise(View x, bool stuck) {
  if (problem_.formulas.model != nullptr || context_.options[option::kFunctionPrecision] > 0 ||
      context_.reducer.distributed())
    return false;
  move_to(x);
  bool more = false;
  const auto look = [&](FirstDerivatives& differences) {
    return beside_point(differences, [&](const VectorFunction& function) {
      return differences.look_for_noise(function, centre_, problem_.bounds, stuck);
    });
  };
  if (gradient_differences_) more = look(*gradient_differences_);
  if (jacobian_differences_ && jacobian_differences_ != gradient_differences_)
    more = look(*jacobian_differences_) || more;
  if (stuck && !noise_.found) {
    centre_.assign(gate_.x(), gate_.x() + problem_.n);
    noise_.begin(problem_.n, problem_.m, length(jacobian_.values));
    noise_.found = false;
    if (problem_.gradient) gauge_callback(&UserModel::call_objective, {&noise_.objective, 1});
    if (problem_.gradient) gauge_callback(&UserModel::call_gradient, noise_.gradient);
    if (!jacobian_differences_) gauge_callback(&UserModel::call_constraints, noise_.rows);
    if (problem_.jacobian) gauge_callback(&UserModel::call_jacobian, noise_.jacobian);
    more = more || noise_.found;
  }
  if (more) forget_point();
  return more;
}

// Adds to noise_ what a callback shows beside centre_.
void UserModel::gauge_callback(bool (UserModel::*function)(Span), Span levels) {
  if (levels.empty()) return;
  const auto probe = [&](View x, Span result) {
    gate_.move_to(x);
    return (this->*function)(result);
  };
  NoiseGauge gauge(problem_.n, length(levels));
  gauge.measure(probe, centre_, levels, problem_.bounds, true);
  gate_.move_to(centre_);
  if (!gauge.noisy()) return;
  copy(gauge.levels(), levels);
  noise_.share = std::max(noise_.share, gauge.share());
  noise_.found = true;
}

}  // namespace keel
