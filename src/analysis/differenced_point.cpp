#include "analysis/differenced_point.hpp"

#include "linalg/noise.hpp"
#include "model/pattern_search.hpp"

namespace keel {
namespace {

// No answer is more accurate than first derivatives by differences are.
constexpr double kLeastError = 1e-10;

Problem with_hessian_pattern(const Problem& given, View x, Context& context) {
  Problem problem = given;
  if (problem.hessian) return problem;
  FoundPatterns known = problem.found;
  known.request = {false, PatternRequest::Hessian::kDifferences};
  known.doubt_hessian = false;
  if (!known.hessian) known = search_patterns(problem, known, x, false, context);
  problem.found = search_patterns(problem, known, x, true, context);
  problem.found.doubt_hessian = false;
  return problem;
}

}  // namespace

bool lacks_derivatives(const Problem& problem) {
  return !problem.hessian || (problem.objective && !problem.gradient) ||
         (problem.m > 0 && !problem.jacobian);
}

DifferencedPoint::DifferencedPoint(const Problem& problem, const Outcome& solution,
                                   Context& context)
    : problem_(with_hessian_pattern(problem, solution.x, context)),
      model_(problem_,
             {.jacobian_matrix = true,
              .hessian_matrix = true,
              .hessian_products = true,
              .hessian_differences = !problem.hessian},
             problem.m > 0, context) {
  HessianDifferences::Steps& steps = model_.hessian_steps();
  steps.length = [&solution](Index j) { return solution.typical[j] > 0 ? solution.typical[j] : 1; };
  steps.second_order = steps.for_fixed = true;
}

// With exact first derivatives, only the second ones between two fixed variables are unknown. They
// enter dz of those variables, and nothing else.
void DifferencedPoint::mark_unknown(StationaryPoint& point) const {
  const bool first = (problem_.objective && !problem_.gradient && !problem_.hessian) ||
                     (problem_.m > 0 && !problem_.jacobian);
  for (Index j = 0; j < problem_.n; ++j) {
    if (first && problem_.fixed(j)) point.undefined_in[j] = 1;
  }
  point.knows_fixed_block = static_cast<bool>(problem_.hessian);
}

double DifferencedPoint::error(const StationaryPoint& point, Sensitivity& sensitivity) {
  if (problem_.hessian) return kLeastError;
  Vector other(point.hessian.size());
  model_.hessian_steps().stretch = 2;
  const bool defined = model_.hessian(point.at.x, 1, point.y, other);
  model_.hessian_steps().stretch = 1;
  if (!defined) refuse_undefined(problem_, model_);
  axpy(-1, point.hessian, other);

  const View lengths = point.at.lengths;
  const auto size = [&](View move) {
    double largest = 0;
    for (Index j = 0; j < problem_.n; ++j)
      largest = std::max(largest, lengths[j] > 0 ? std::abs(move[j]) / lengths[j] : 0);
    return largest;
  };
  Vector force(problem_.n);
  for (Index j = 0; j < problem_.n; ++j) force[j] = lengths[j] > 0 ? noise(j) / lengths[j] : 0;
  const View move = sensitivity.respond_to(force).first(problem_.n);
  const double whole = size(move);
  multiply(point.hessian_pattern, Symmetric{other, 0, {}}, move, force);
  // The two sets of errors are partly the same, so the change understates them.
  return std::max(kLeastError, 3 * (whole > 0 ? size(sensitivity.respond_to(force)) / whole : 0));
}

}  // namespace keel
