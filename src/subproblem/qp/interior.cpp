#include "subproblem/qp/interior.hpp"

#include "subproblem/qp/rows.hpp"

namespace keel {
namespace {

constexpr double kToBoundary = 0.995;

// Far more accuracy than usual: the rows of active bounds are orders of magnitude the smallest.
constexpr double kBackwardError = 1e-14;

// A run of short steps ends in a new start with larger multipliers or, once the residuals are
// small, in giving up.
constexpr double kShortStep = 0.1;
constexpr int kShortStepsToRestart = 3;
constexpr int kShortStepsToStop = 10;
constexpr double kSmallResiduals = 1e-6;
constexpr double kRestartFactor = 1e4;

// An iterate whose gap has fallen by this factor is too near the bounds to follow a new shift.
constexpr double kSettledGap = 1e-4;

// A warm start has slacks of at least kWarmSlack, and products of at least kWarmGap times those of
// a cold one. It counts as having made that much of the way.
constexpr double kWarmSlack = 0.1;
constexpr double kWarmGap = 1e-3;

// Gondzio (1996): correctors for a step shorter than kGoodStep, and the spread of products allowed.
constexpr int kMostCorrectors = 2;
constexpr double kGoodStep = 0.7;
constexpr double kSpread = 10;

// After a shorter predictor, its second-order term says little about the step to come, and is
// scaled down.
constexpr double kTrustedPredictor = 0.1;

}  // namespace

InteriorQp::InteriorQp(ConvexKkt& kkt)
    : kkt_(kkt),
      n_(kkt.jacobian().columns),
      m_(kkt.jacobian().rows),
      u_(n_ + 2 * static_cast<std::size_t>(m_)),
      base_(u_.size()),
      diagonal_(u_.size()),
      residual_(u_.size()),
      step_(u_.size()) {
  bounds_.reserve(2 * u_.size());
}

void InteriorQp::add_bounds(Index index, double lower, double upper, double start) {
  u_[index] = project(start, lower, upper);
  base_[index] = lower == upper ? kInfinity : 0;
  if (lower == upper) return;
  if (lower > -kInfinity) bounds_.push_back({index, 1, lower});
  if (upper < kInfinity) bounds_.push_back({index, -1, upper});
}

void InteriorQp::collect_bounds(const Qp& qp) {
  bounds_.clear();
  for (Index j = 0; j < n_; ++j) add_bounds(j, qp.lower[j], qp.upper[j], 0);
  for (Index i = 0; i < m_; ++i) {
    const QpRow row(qp, i);
    const double least = row.lower > -kInfinity ? row.y_lower : std::max(row.y_lower, 0.0);
    const double most = row.upper < kInfinity ? row.y_upper : std::min(row.y_upper, 0.0);
    if (least == most) {
      add_bounds(n_ + i, 0, 0, 0);
      add_bounds(n_ + m_ + i, least, most, 0);
      continue;
    }
    // A missing bound of s already gives y its sign; saying so twice would leave no interior.
    add_bounds(n_ + i, row.lower, row.upper, qp.constraints[i]);
    add_bounds(n_ + m_ + i, least == 0 && std::isinf(row.lower) ? -kInfinity : least,
               most == 0 && std::isinf(row.upper) ? kInfinity : most, row.estimate);
  }
}

// Gives every bound the same product, and a slack of at least the size of its kind of unknown.
void InteriorQp::centre() {
  first_gap_ = primal_size_ * dual_size_;
  for (Bound& b : bounds_) {
    const double size = b.index < n_ + m_ ? primal_size_ : dual_size_;
    b.slack = std::max(b.sign * (u_[b.index] - b.bound), size);
    b.dual = first_gap_ / b.slack;
    b.target = 0;
  }
  residual_reduction_ = 1;
  short_steps_ = 0;
}

// A bound that d = 0 is near takes the multiplier that stationarity asks for.
void InteriorQp::centre_on_estimate(const Qp& qp) {
  const Span gradient = Span(step_).first(n_);
  multiply_transposed(kkt_.jacobian(), qp.jacobian, qp.estimate, gradient);
  axpy(1, qp.gradient, gradient);
  for (Bound& b : bounds_) {
    b.slack = std::max(b.sign * (u_[b.index] - b.bound), kWarmSlack);
    const double asked = b.sign * (b.index < n_ ? gradient[b.index] : -qp.estimate[b.index - n_]);
    b.dual = std::max(kWarmGap * first_gap_ / b.slack, b.slack == kWarmSlack ? asked : 0);
  }
  residual_reduction_ = kWarmGap;
}

// The method is fast from a start that is larger than the solution, whose size a trial Newton step
// suggests. Near a solution of the outer problem, that point itself is a better one. But nothing
// tells how far a bounded y is from its bounds.
bool InteriorQp::start(const Qp& qp, bool warm) {
  collect_bounds(qp);
  primal_size_ = 1;
  dual_size_ = std::max(1.0, norm_inf(qp.gradient));
  centre();
  if (bounds_.empty()) return false;
  const auto on_multiplier = [&](const Bound& b) { return b.index >= n_ + m_; };
  if (warm && norm_inf(qp.estimate) > 0 && std::ranges::none_of(bounds_, on_multiplier)) {
    centre_on_estimate(qp);
    return true;
  }
  if (!factor(qp)) return false;
  find_direction();
  axpy(1, step_, u_);
  for (const Bound& b : bounds_) {
    if (b.index >= n_ + m_) continue;
    primal_size_ = std::max(primal_size_, -(b.slack + b.slack_step));
    dual_size_ = std::max(dual_size_, std::abs(b.dual + b.dual_step));
  }
  centre();
  return true;
}

bool InteriorQp::advance(const Qp& qp) {
  const double shift = kkt_.shift();
  if (!factor(qp)) return false;
  if (kkt_.shift() != shift) {
    residual_reduction_ = 1;
    if (gap() < kSettledGap * first_gap_) {
      centre();
      return true;
    }
  }
  predict_and_correct();
  if (!all_finite(step_)) return false;
  const double step = std::min(1.0, kToBoundary * longest_step());
  move(step);

  // Where the rows cannot all hold, the multipliers are of order 1 / delta, and steps stay short.
  short_steps_ = step < kShortStep ? short_steps_ + 1 : 0;
  if (short_steps_ >= kShortStepsToRestart && residual_reduction_ > kSmallResiduals) {
    dual_size_ *= kRestartFactor;
    centre();
  }
  return short_steps_ < kShortStepsToStop || reduction() > kSmallResiduals;
}

void InteriorQp::predict_and_correct() {
  for (Bound& b : bounds_) b.target = 0;
  find_direction();

  const double predictor = std::min(1.0, longest_step());
  const double present = gap();
  const double target = present * std::pow(std::min(1.0, gap(predictor) / present), 3);
  const double weight = predictor < kTrustedPredictor ? predictor : 1;
  for (Bound& b : bounds_) b.target = target - weight * b.slack_step * b.dual_step;
  find_direction();

  for (int k = 0; k < kMostCorrectors; ++k) {
    if (!recentre(target)) break;
  }
}

// Gondzio's corrector: aims the products that would block a longer step back towards the mean.
bool InteriorQp::recentre(double target) {
  const double step = longest_step();
  if (step >= kGoodStep) return false;
  const double longer = std::min(1.0, 1.5 * step + 0.2);
  for (Bound& b : bounds_) {
    const double product = (b.slack + longer * b.slack_step) * (b.dual + longer * b.dual_step);
    b.earlier_target = b.target;
    b.target +=
        std::max(project(product, target / kSpread, kSpread * target) - product, -kSpread * target);
  }
  find_direction();
  if (longest_step() > step) return true;
  for (Bound& b : bounds_) b.target = b.earlier_target;
  find_direction();
  return false;
}

// Eliminates s, which leaves the shared KKT pattern. Also evaluates -F(u), for the final shift.
bool InteriorQp::factor(const Qp& qp) {
  copy(base_, diagonal_);
  for (const Bound& b : bounds_) diagonal_[b.index] += b.dual / b.slack;
  copy(View(diagonal_).first(n_), kkt_.primal_diagonal);
  for (Index i = 0; i < m_; ++i) {
    kkt_.dual_diagonal[i] = qp.delta + 1 / diagonal_[n_ + i] + diagonal_[n_ + m_ + i];
  }
  if (!kkt_.factor(qp)) return false;

  const View d = View(u_).first(n_);
  const View y = View(u_).last(m_);
  const Span pull = Span(step_).first(n_);
  kkt_.multiply_hessian(qp, d, Span(residual_).first(n_));
  multiply_transposed(kkt_.jacobian(), qp.jacobian, y, pull);
  for (Index j = 0; j < n_; ++j) residual_[j] = -(qp.gradient[j] + residual_[j] + pull[j]);
  multiply(kkt_.jacobian(), qp.jacobian, d, Span(residual_).last(m_));
  for (Index i = 0; i < m_; ++i) {
    residual_[n_ + i] = y[i];
    residual_[n_ + m_ + i] += qp.constraints[i] - u_[n_ + i] - qp.delta * (y[i] - qp.estimate[i]);
  }
  return true;
}

// Newton's step towards slack * dual = target.
void InteriorQp::find_direction() {
  copy(residual_, step_);
  for (Bound& b : bounds_) {
    b.slack_step = b.sign * (u_[b.index] - b.bound) - b.slack;
    step_[b.index] += b.sign * (b.target - b.dual * b.slack_step) / b.slack;
  }
  for (Index j = 0; j < n_; ++j) kkt_.rhs[j] = std::isinf(base_[j]) ? 0 : step_[j];
  for (Index i = 0; i < m_; ++i) {
    const double reduced = step_[n_ + i] / diagonal_[n_ + i] - step_[n_ + m_ + i];
    kkt_.rhs[n_ + i] = std::isinf(base_[n_ + m_ + i]) ? 0 : reduced;
  }
  kkt_.solve(kBackwardError);
  copy(View(kkt_.solution).first(n_), step_);
  for (Index i = 0; i < m_; ++i) {
    step_[n_ + m_ + i] = kkt_.solution[n_ + i];
    step_[n_ + i] = (step_[n_ + i] + kkt_.solution[n_ + i]) / diagonal_[n_ + i];
  }
  for (Bound& b : bounds_) {
    b.slack_step += b.sign * step_[b.index];
    b.dual_step = (b.target - b.dual * b.slack_step) / b.slack - b.dual;
  }
}

double InteriorQp::longest_step() const {
  double step = kInfinity;
  for (const Bound& b : bounds_) {
    if (step * b.slack_step < -b.slack) step = -b.slack / b.slack_step;
    if (step * b.dual_step < -b.dual) step = -b.dual / b.dual_step;
  }
  return step;
}

// The mean of slack * dual after this step.
double InteriorQp::gap(double step) const {
  double sum = 0;
  for (const Bound& b : bounds_) {
    sum += (b.slack + step * b.slack_step) * (b.dual + step * b.dual_step);
  }
  return sum / length(bounds_);
}

// A bound seems active when its slack falls faster than its dual: Tapia's indicator, which does
// not depend on scaling.
void InteriorQp::move(double step) {
  axpy(step, step_, u_);
  changes_ = 0;
  for (Bound& b : bounds_) {
    const bool active = b.slack_step * b.dual < b.dual_step * b.slack;
    changes_ += active != b.active ? 1 : 0;
    b.active = active;
    b.slack += step * b.slack_step;
    b.dual += step * b.dual_step;
  }
  residual_reduction_ *= 1 - step;
}

void InteriorQp::guess(const Qp& qp, QpSolution& point) const {
  copy(View(u_).first(n_), point.step);
  copy(View(u_).last(m_), point.y);
  std::ranges::fill(point.variables, Activity::kFree);
  for (Index i = 0; i < m_; ++i) {
    const bool held = std::isinf(base_[n_ + m_ + i]);
    point.rows[i] = held ? QpRow(qp, i).piece(point.y[i]) : Activity::kFree;
  }
  // The bounds of a row's y come after those of its s, and override them.
  for (const Bound& b : bounds_) {
    if (!b.active) continue;
    if (b.index >= n_ + m_) {
      const Index i = b.index - n_ - m_;
      point.rows[i] = QpRow(qp, i).piece(b.bound);
    } else {
      Activity& activity = b.index < n_ ? point.variables[b.index] : point.rows[b.index - n_];
      activity = b.sign > 0 ? Activity::kAtLower : Activity::kAtUpper;
    }
  }
}

}  // namespace keel
