#include "core/verdict/gradient.hpp"

namespace keel {
namespace {

// A variable near zero or a bound matters if r_j changes by this share of its terms, or of the
// user's unit, on the way there. Its r_j must then be at most kTinySlack * tol of that change. A
// residual of kTinySlack times the change shows instead that the bound is active.
constexpr double kFelt = 1e-2;
constexpr double kTinySlack = 1e3;

// Where no multipliers exist, y grows until rounding x changes J'y altogether. Rounding excuses at
// most this share of such terms.
constexpr double kMostExcused = 1e-4;

// Without a Hessian, noise cannot be sampled. Differences err like a move by this share of x.
constexpr double kDifferenceError = 1e-10;

}  // namespace

GradientTest::GradientTest(Model& model, const Units& units, LocalCurvature& curvature,
                           const Reducer& reducer)
    : model_(model),
      units_(units),
      curvature_(curvature),
      reducer_(reducer),
      moves_(model.n()),
      y_(model.m()),
      residual_(model.n()),
      shorter_moves_(model.n()),
      noise_(model.offers().jacobian_matrix && model.offers().hessian_matrix ? model.n() : 0),
      explained_(noise_) {}

// A variable that is tiny by nature is moved far beyond its size by the least length. The shorter
// moves spare it.
View GradientTest::moves(const Iterate& w, double tol) {
  for (Index j = 0; j < model_.n(); ++j) {
    const double size = units_.fixed(j) ? 0 : std::abs(w.x[j]);
    moves_[j] = kRoundingLevel * size + kTolShare * tol * resolved_length(units_, w.x, j);
    shorter_moves_[j] = std::min(moves_[j], kLargestNoise * size);
  }
  return moves_;
}

void GradientTest::evaluate(const Iterate& w) {
  if (model_.fit() != nullptr) model_.fit()->confirm_curvature();
  exact_ = curvature_.evaluate_matrix(w);
  if (!exact_) estimate_curvature(w);
  const Bounds& bounds = model_.bounds();
  for (Index i = 0; i < model_.m(); ++i) {
    const bool bounded = gap_for(w.y[i], 0, bounds.row_lower[i], bounds.row_upper[i]) < kInfinity;
    y_[i] = bounded ? w.y[i] : 0;
  }
  if (!reducer_.any(y_ != w.y)) return copy(w.lagrangian_gradient, residual_);
  multiply_jacobian_transposed(model_, w, y_, residual_);
  axpy(1, w.g, residual_);
}

// Too large an estimate would excuse too much. So where the two kinds of move differ, both are
// tried, and the lesser estimates count.
void GradientTest::estimate_curvature(const Iterate& w) {
  curvature_.estimate_diagonal(w, moves_, 1);
  bool differ = false;
  for (Index j = 0; j < model_.n(); ++j)
    differ = differ || (shorter_moves_[j] > 0 && shorter_moves_[j] < moves_[j]);
  if (reducer_.any(differ)) curvature_.lower_diagonal(w, shorter_moves_);
}

double GradientTest::terms(const Iterate& w, Index j) const {
  const Pattern& pattern = model_.jacobian_pattern();
  double sum = 0;
  for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
    sum += std::abs(w.jacobian[p] * y_[pattern.indices[p]]);
  return std::abs(w.g[j]) + std::max(sum, std::abs(residual_[j] - w.g[j]));
}

Inequality GradientTest::check_tiny_variables(const Iterate& w, double tol) const {
  const Bounds& bounds = model_.bounds();
  WorstInequality worst("the residual of a variable near zero");
  for (Index j = 0; j < model_.n(); ++j) {
    const double unit = units_.of_variable(j);
    const double size = std::abs(w.x[j]);
    const double distance = std::min({size, w.x[j] - bounds.lower[j], bounds.upper[j] - w.x[j]});
    const bool resolved = kTinySlack * tol * distance > kRoundingLevel * size;
    if (units_.fixed(j) || distance > kZeroShare * unit || !resolved) continue;
    const double change = curvature_.diagonal(j) * std::max(distance, exact_ ? 0 : moves_[j]);
    const double residual = std::abs(residual_[j]);
    const bool felt = change > kFelt * std::max(units_.of_objective() / unit, terms(w, j));
    const bool seen_in_f = change * distance > kFelt * kZeroShare * units_.of_objective();
    if (felt && !seen_in_f && residual < kTinySlack * change) {
      worst.add(residual, kTinySlack * tol * change,
                units_.scaling.objective / units_.scaling.variables[j]);
    }
  }
  return worst.gather(reducer_);
}

bool GradientTest::sample_noise(const Iterate& w, int stream, Span noise, Span explained) {
  if (!curvature_.probe(w, shorter_moves_, 1, stream)) return false;
  multiply(model_.hessian_pattern(), {curvature_.values(), 0, {}}, curvature_.move(), explained);
  combine(curvature_.change(), -1, explained, noise);
  return true;
}

bool GradientTest::only_rounding_remains(const Iterate& w, double tol) {
  const Bounds& bounds = model_.bounds();
  const Pattern& pattern = model_.hessian_pattern();
  if (exact_ && !sample_noise(w, 0, noise_, explained_)) return false;
  const Span sizes = moves_;  // |g| + |H| |x|
  fill(sizes, 0);
  for (Index j = 0; j < model_.n(); ++j) {
    sizes[j] += std::abs(w.g[j]);
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      const Index k = pattern.indices[p];
      sizes[j] += std::abs(curvature_.values()[p] * w.x[k]);
      if (k != j) sizes[k] += std::abs(curvature_.values()[p] * w.x[j]);
    }
  }
  const double largest_terms = kMostUnits * reducer_.norm_inf(w.g);
  bool beyond = false;
  for (Index j = 0; j < model_.n(); ++j) {
    const double unit = units_.of_variable(j);
    const double one = units_.of_objective() / unit;
    const double own = terms(w, j);
    const double rounding = kRoundingLevel * sizes[j];

    // H explains nothing unless it holds over a short move, as it does not at a kink.
    const double length = model_.offers().differences ? std::min(std::abs(w.x[j]), unit) : 0;
    const double noise =
        std::abs(exact_ ? noise_[j] : kDifferenceError * curvature_.diagonal(j) * length);
    const bool smooth = !exact_ || noise <= (std::abs(explained_[j]) + rounding) / 2;
    double excused = smooth ? rounding + kNoiseFactor * noise : 0;
    if (own > 1.5 * std::abs(w.g[j]))
      excused = std::min(excused, kMostExcused * std::max(own, one));

    const double gap = gap_for(-residual_[j], w.x[j], bounds.lower[j], bounds.upper[j]);
    const double weight = project((gap - kRoundingLevel * std::abs(w.x[j])) / unit, 0, 1);
    beyond = beyond || (std::abs(residual_[j]) - excused) * weight >
                           tol * std::max(one, std::min(own, largest_terms));
  }
  return !reducer_.any(beyond);
}

}  // namespace keel
