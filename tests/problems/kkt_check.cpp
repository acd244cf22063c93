// The independent check of an answer. It shares no code with the library's verdict.
#include <sstream>

#include "problems/harness.hpp"

namespace keel::test {
namespace {

// NaN wins, so that it cannot pass for zero.
void raise(double& largest, double value) {
  largest = std::isnan(value) ? kInfinity : std::max(largest, value);
}

// A difference from `value`, less what rounding explains. It is not taken relative to the value,
// which a change of origin could make as large as one likes.
double beyond_rounding(double difference, double value) {
  const double rounding = std::isinf(value) ? 0 : 1e-14 * std::abs(value);
  return difference - project(difference, -rounding, rounding);
}

void check_range(View values, View multipliers, View lower, View upper, KktErrors& errors) {
  for (Index k = 0; k < length(values); ++k) {
    const double above_lower = beyond_rounding(values[k] - lower[k], lower[k]);
    const double below_upper = beyond_rounding(upper[k] - values[k], upper[k]);
    raise(errors.violation, -above_lower);
    raise(errors.violation, -below_upper);
    if (lower[k] == upper[k]) continue;
    const double distance = multipliers[k] > 0 ? below_upper : above_lower;
    raise(errors.complementarity, std::abs(multipliers[k]) * project(distance, 0, 1));
  }
}

// J'y and |J|'|y|; with products alone, |J'y| stands in for the second.
void weigh_rows(const TestProblem& problem, const Result& result, Span sum, Span absolute_sum) {
  if (problem.m == 0) return;
  if (!problem.jacobian) {
    problem.jacobian_transposed_product(result.x.data(), result.y.data(), sum.data());
    copy(sum, absolute_sum);
    return;
  }
  const Triplets& pattern = problem.jacobian_pattern;
  Vector values(pattern.size());
  problem.jacobian(result.x.data(), values.data());
  for (Index k = 0; k < pattern.size(); ++k) {
    const double term = values[k] * result.y[pattern.rows[k]];
    sum[pattern.columns[k]] += term;
    absolute_sum[pattern.columns[k]] += std::abs(term);
  }
}

void describe_misses(const TestProblem& problem, const Result& result, double tolerance,
                     std::ostream& out) {
  const KktErrors errors = kkt_errors(problem, result);
  if (errors.worst() > tolerance) {
    out << " violation " << errors.violation << ", stationarity " << errors.stationarity
        << ", complementarity " << errors.complementarity << ";";
  }
  const double f = problem.objective(result.x.data());
  if (std::abs(f - problem.best_objective) >
      10 * tolerance * std::max(1.0, std::abs(problem.best_objective))) {
    out << " objective " << f << " instead of " << problem.best_objective << ";";
  }
  for (Index j = 0; j < length(problem.solution); ++j) {
    const double known = problem.solution[j];
    const double way = std::max(1.0, std::abs(known - problem.start[j]));
    if (beyond_rounding(std::abs(result.x[j] - known), known) <= 100 * tolerance * way) continue;
    out << " x[" << j << "] " << result.x[j] << " instead of " << known << ";";
    break;
  }
}

}  // namespace

KktErrors kkt_errors(const TestProblem& problem, const Result& result) {
  if (result.status < 0) return {kInfinity, kInfinity, kInfinity};
  Vector g(problem.n);
  Vector c(problem.m);
  Vector sum(problem.n);
  Vector absolute_sum(problem.n);
  problem.gradient(result.x.data(), g.data());
  if (problem.m > 0) problem.constraints(result.x.data(), c.data());
  weigh_rows(problem, result, sum, absolute_sum);

  KktErrors errors;
  check_range(result.x, result.z, problem.lower, problem.upper, errors);
  check_range(c, result.y, problem.row_lower, problem.row_upper, errors);
  double size = 1;
  for (Index j = 0; j < problem.n; ++j) {
    size = std::max({size, std::abs(g[j]), std::abs(absolute_sum[j]) / 1000});
    if (result.by_differences && problem.lower[j] == problem.upper[j]) continue;
    raise(errors.stationarity, std::abs(g[j] + sum[j] + result.z[j]));
  }
  errors.stationarity /= size;
  errors.complementarity /= size;
  return errors;
}

std::string fault(const TestProblem& problem, const Result& result, double tolerance) {
  std::ostringstream out;
  out.precision(10);
  if (result.status != problem.expected_status &&
      !(problem.acceptable_will_do && result.status == KEEL_ACCEPTABLE)) {
    out << " " << keel_status_name(result.status) << " instead of "
        << keel_status_name(problem.expected_status) << ": " << result.message;
  } else if (result.status <= KEEL_ACCEPTABLE) {
    describe_misses(problem, result, tolerance, out);
  }
  return out.str().empty() ? "" : problem.name + ":" + out.str();
}

}  // namespace keel::test
