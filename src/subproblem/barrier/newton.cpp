#include "subproblem/barrier/newton.hpp"

#include "subproblem/barrier/margin.hpp"

namespace keel {
namespace {

// A slack is reset only if it gains this share of itself, which is well above its rounding.
constexpr double kWorthResetting = 1e-9;

}  // namespace

InteriorNewton::InteriorNewton(Model& model, Context& context, KktSolver& kkt, View weights)
    : model_(model),
      context_(context),
      kkt_(kkt),
      weights_(weights),
      n_(model.n()),
      m_(model.m()),
      hessian_(model, context, Hessian::Need::kMatrix),
      lower_(n_ + m_),
      upper_(n_ + m_),
      v_(n_ + m_),
      residual_(m_),
      trial_(make_iterate(model)),
      trial_v_(n_ + m_),
      trial_residual_(m_),
      move_(n_ + m_),
      curvature_(n_ + m_),
      dual_diagonal_(m_),
      tangential_y_(m_),
      gradient_(n_ + m_),
      rhs_(n_ + m_),
      solution_(n_ + m_) {}

Direction InteriorNewton::make_direction() const { return {Vector(n_ + m_), Vector(m_), {}}; }

void InteriorNewton::begin(Iterate& w, double margin, double weight) {
  const Bounds& bounds = model_.bounds();
  weight_ = weight;
  barrier_value_ = 0;
  shifts_ = {};
  hessian_.reset();

  for (Index j = 0; j < n_; ++j)
    trial_.x[j] = inside(w.x[j], bounds.lower[j], bounds.upper[j], margin);
  trial_.y = w.y;
  if (trial_.x != w.x && evaluate_values(model_, trial_) && evaluate_derivatives(model_, trial_)) {
    std::swap(w, trial_);
  }
  copy(bounds.lower, lower_);
  copy(bounds.upper, upper_);
  copy(w.x, v_);

  inequalities_.clear();
  for (Index i = 0; i < m_; ++i) {
    const double lower = bounds.row_lower[i];
    const double upper = bounds.row_upper[i];
    if (lower < upper) inequalities_.push_back(i);
    lower_[n_ + i] = lower;
    upper_[n_ + i] = upper;
    v_[n_ + i] = inside(w.c[i], lower, upper, margin);
    residual_[i] = w.c[i] - v_[n_ + i];
  }
  barrier_.begin(lower_, upper_, v_);
}

void InteriorNewton::rescale(const Iterate& w, const Scaling& change) {
  const auto factor = [&](Index k) { return k < n_ ? change.variables[k] : change.rows[k - n_]; };
  for (Index k = 0; k < n_ + m_; ++k) {
    for (Vector* v : {&lower_, &upper_, &v_}) (*v)[k] *= factor(k);
  }
  barrier_.rescale(change.objective, factor);

  // With linear rows the damping keeps its strength, or a variable that drifts would outgrow it. A
  // nonlinear row may need its variables to go on growing.
  if (m_ > 0 && rows_are_linear()) {
    for (Barrier::Side& side : barrier_.sides()) side.damping /= std::min(1.0, factor(side.index));
  }
  combine(w.c, -1, View(v_).last(m_), residual_);
  shifts_ = {};
  hessian_.reset();
}

// The gradient of weight f + y'r in v.
void InteriorNewton::load_gradient(const Iterate& w) {
  const Span in_x = Span(gradient_).first(n_);
  if (weight_ == 1) {
    copy(w.lagrangian_gradient, in_x);
  } else {
    multiply_jacobian_transposed(model_, w, w.y, in_x);
    axpy(weight_, w.g, in_x);
  }
  for (const Index i : inequalities_) gradient_[n_ + i] = -w.y[i];
}

// The matrix of least-squares problems in v with the linearized rows as constraints.
bool InteriorNewton::factor_projection(const Iterate& w) {
  for (Index i = 0; i < m_; ++i) {
    dual_diagonal_[i] = has_slack(i) ? 1 : kZeta;
    if (unbounded_row(i)) dual_diagonal_[i] = kInfinity;
  }
  return kkt_.factor({{{}, 1, {}}, w.jacobian, {}, dual_diagonal_}) == Inertia::kCorrect;
}

void InteriorNewton::estimate_multipliers(Iterate& w) {
  fill(w.y, 0);
  w.lagrangian_gradient = w.g;
  if (m_ == 0) return;
  fill(rhs_, 0);
  axpy(-weight_, w.g, rhs_);
  for (const Barrier::Side& side : barrier_.sides()) rhs_[side.index] += side.sign * side.z;
  if (norm_inf(rhs_) == 0 || !factor_projection(w)) return;
  kkt_.solve(rhs_, solution_, kRoughSolve);
  copy(View(solution_).last(m_), w.y);
  update_lagrangian_gradient(model_, w);
}

Iterate* InteriorNewton::refitted(const Iterate& w, double mu, double zeta, Direction& room) {
  fill(curvature_, 0);
  barrier_.add_curvature(curvature_);
  delta_ = zeta;
  fill(dual_diagonal_, zeta);
  for (const Index i : inequalities_) dual_diagonal_[i] += 1 / curvature_[n_ + i];

  // Large multipliers come from a small singular value s of J. With a diagonal near s in place of
  // 1, the condition number is about 1 / s and not its square (Björck, 1967).
  const double diagonal = zeta > 0 ? 1 : 1 / std::max(1.0, norm_inf(w.y));
  const KktMatrix matrix{
      {{}, diagonal, {}}, w.jacobian, View(curvature_).first(n_), dual_diagonal_};
  if (kkt_.factor(matrix) != Inertia::kCorrect) return nullptr;
  trial_ = w;
  fill(trial_.y, 0);
  trial_.lagrangian_gradient = w.g;
  fill(trial_residual_, 0);
  solve(trial_, trial_residual_, mu, room);
  trial_.y = room.y;
  update_lagrangian_gradient(model_, trial_);
  return &trial_;
}

void InteriorNewton::fit_bound_multipliers(const Iterate& w, double mu) {
  load_gradient(w);
  for (Barrier::Side& side : barrier_.sides()) {
    const double asked = side.gap <= std::sqrt(mu) ? side.sign * gradient_[side.index] : 0;
    side.z = std::max(mu / side.gap, asked);
  }
}

void InteriorNewton::linearize(const Iterate& w) {
  hessian_.evaluate(w.x, w.y, weight_);
  fill(curvature_, 0);
  barrier_.add_curvature(curvature_);

  // A bound that stands in for infinity leaves a trace of curvature, which as the only pivot of its
  // variable would spoil the factorization.
  for (double& entry : Span(curvature_).first(n_)) {
    if (entry < kEpsilon) entry = 0;
  }
}

bool InteriorNewton::factor(const Iterate& w, double delta, double least_rho) {
  tangential_ = false;
  delta_ = delta;
  fill(dual_diagonal_, delta);
  for (const Index i : inequalities_) dual_diagonal_[i] += 1 / curvature_[n_ + i];
  const KktMatrix matrix{hessian_.matrix(), w.jacobian, View(curvature_).first(n_), dual_diagonal_};
  return shifts_.factor(kkt_, context_, matrix, least_rho, weights_, Span(rhs_).first(n_));
}

void InteriorNewton::solve(const Iterate& w, View residual, double mu, Direction& d) {
  barrier_.aim(mu, d);
  solve_aimed(w, residual, mu, d);
}

void InteriorNewton::solve_aimed(const Iterate& w, View residual, double mu, Direction& d) {
  load_gradient(w);
  barrier_.add_gradient(mu, d, gradient_);
  for (Index j = 0; j < n_; ++j) rhs_[j] = -gradient_[j];
  for (Index i = 0; i < m_; ++i) rhs_[n_ + i] = -residual[i];
  for (const Index i : inequalities_) {
    rhs_[n_ + i] = unbounded_row(i) ? 0 : rhs_[n_ + i] - gradient_[n_ + i] / curvature_[n_ + i];
  }

  kkt_.solve(rhs_, d.v, mu == 0 && barrier_.size() > 0 ? kRoughSolve : kFineSolve);

  const Span ds = Span(d.v).last(m_);
  copy(ds, d.y);
  fill(ds, 0);
  if (!inequalities_.empty()) {
    // Of the two equations that give ds, each row takes the one that does not magnify errors.
    const Span change = Span(solution_).first(m_);
    multiply_jacobian(model_, w, View(d.v).first(n_), change);
    for (const Index i : inequalities_) {
      const double curvature = curvature_[n_ + i];
      if (curvature == 0) d.y[i] = -w.y[i];
      ds[i] = curvature > 1 ? (d.y[i] - gradient_[n_ + i]) / curvature
                            : change[i] + residual[i] - delta_ * d.y[i];
    }
  }
  d.z.resize(barrier_.size());
  barrier_.complete(mu == 0 ? 1 : fraction_, d);
}

void InteriorNewton::use_tangential_multipliers(const Iterate& w, double mu, const Direction& step,
                                                Direction& room) {
  room.target = step.target;
  fill(tangential_y_, 0);
  solve_aimed(w, tangential_y_, mu, room);
  copy(room.y, tangential_y_);
  tangential_ = true;
}

double InteriorNewton::slope(const Iterate& w, const Direction& d, double mu) const {
  return weight_ * dot(w.g, d.v) + mu * barrier_.slope(d.v);
}

double InteriorNewton::relative_size(const Direction& d) const {
  double size = 0;
  for (Index k = 0; k < n_ + m_; ++k) {
    size = std::max(size, std::abs(d.v[k]) / std::max(1.0, std::abs(v_[k])));
  }
  return size;
}

double InteriorNewton::weighted_size(const Direction& d) const {
  double square = 0;
  for (Index j = 0; j < n_; ++j) {
    square = std::max(square, weights_[j] * d.v[j] * d.v[j] / std::max(1.0, v_[j] * v_[j]));
  }
  return std::sqrt(square);
}

bool InteriorNewton::try_constraints(const Direction& d, double alpha, bool reset_slacks) {
  for (Index k = 0; k < n_ + m_; ++k) {
    move_[k] = alpha * d.v[k];
    trial_v_[k] = project(v_[k] + move_[k], lower_[k], upper_[k]);
  }
  copy(View(trial_v_).first(n_), trial_.x);
  if (!model_.constraints(trial_.x, trial_.c)) return false;

  combine(trial_.c, -1, View(trial_v_).last(m_), trial_residual_);

  // Where c is farther inside its bounds than s, taking s = c lowers both |r| and the barrier.
  for (const Index i : inequalities_) {
    const Index k = n_ + i;
    const double c = trial_.c[i];
    const auto room = [&](double s) { return std::min(s - lower_[k], upper_[k] - s); };
    if (unbounded_row(i) ||
        (reset_slacks && room(c) > room(trial_v_[k]) + kWorthResetting * std::abs(trial_v_[k]))) {
      move_[k] += c - trial_v_[k];
      trial_v_[k] = c;
    }
    trial_residual_[i] = c - trial_v_[k];
  }
  barrier_change_ = barrier_.change(move_);

  return true;
}

bool InteriorNewton::try_objective() { return model_.objective(trial_.x, trial_.f); }

double InteriorNewton::trial_change(const Iterate& w, double mu) const {
  return (weight_ == 0 ? 0 : weight_ * (trial_.f - w.f)) + mu * barrier_change_;
}

bool InteriorNewton::complete_trial(const Iterate& w, const Direction& d, double alpha) {
  const View dy = tangential_ ? tangential_y_ : d.y;
  combine(w.y, alpha, dy, trial_.y);
  if (!try_objective() || !evaluate_derivatives(model_, trial_)) return false;
  if (weight_ == 0 || m_ == 0 || barrier_.size() == 0 || alpha == d.dual_limit) return true;

  // z has taken its own step length. y takes the one between the two that leaves the least dual
  // residual; in a linear program that is the one of z.
  load_gradient(trial_);
  for (Index k = 0; k < barrier_.size(); ++k) {
    const Barrier::Side& side = barrier_.sides()[k];
    gradient_[side.index] -= side.sign * (side.z + d.dual_limit * d.z[k]);
  }
  const Span change = Span(solution_).first(n_);
  multiply_jacobian_transposed(model_, trial_, dy, change);
  double cross = dot(change, gradient_);
  double square = dot(change, change);
  for (const Index i : inequalities_) {
    cross -= dy[i] * gradient_[n_ + i];
    square += dy[i] * dy[i];
  }
  if (!(square > 0)) return true;
  const double further = d.dual_limit - alpha;
  const double extra = project(-cross / square, std::min(0.0, further), std::max(0.0, further));
  axpy(extra, dy, trial_.y);
  update_lagrangian_gradient(model_, trial_);
  return true;
}

void InteriorNewton::accept(Iterate& w, const Direction& d, double mu) {
  hessian_.learn(w, trial_, weight_);
  std::swap(w, trial_);
  barrier_value_ += barrier_change_;
  std::swap(v_, trial_v_);
  std::swap(residual_, trial_residual_);
  barrier_.advance(v_, move_, d, mu);
}

void InteriorNewton::save(const Iterate& w, Snapshot& snapshot) const {
  snapshot.w = w;
  snapshot.v = v_;
  snapshot.barrier = barrier_;
  snapshot.barrier_value = barrier_value_;
  snapshot.shifts = shifts_;
}

void InteriorNewton::restore(const Snapshot& snapshot, Iterate& w) {
  w = snapshot.w;
  v_ = snapshot.v;
  barrier_ = snapshot.barrier;
  barrier_value_ = snapshot.barrier_value;
  shifts_ = snapshot.shifts;
  combine(w.c, -1, View(v_).last(m_), residual_);
}

double InteriorNewton::dual_residual(const Iterate& w) {
  load_gradient(w);
  for (const Barrier::Side& side : barrier_.sides()) gradient_[side.index] -= side.sign * side.z;
  double largest = norm_inf(View(gradient_).first(n_));
  for (const Index i : inequalities_) largest = std::max(largest, std::abs(gradient_[n_ + i]));
  return largest;
}

}  // namespace keel
