#include "subproblem/barrier/newton.hpp"

namespace keel {
namespace {

// Newton's method converges at the rate 1 - 1 / p to a zero of x^p. Two steps are parallel if the
// square of their cosine is above kParallel.
constexpr double kLeastRate = 0.45;
constexpr double kMostRate = 0.9;
constexpr double kParallel = 0.999;

}  // namespace

InteriorNewton::InteriorNewton(Model& model, Context& context, KktSolver& kkt, View weights)
    : BarrierPoint(model, context, Hessian::Need::kMatrix, weights),
      kkt_(kkt),
      curvature_(n_ + m_),
      dual_diagonal_(m_),
      tangential_y_(m_),
      shifted_(m_),
      last_step_(n_),
      rhs_(n_ + m_),
      solution_(n_ + m_) {}

// The matrix of least-squares problems in v with the linearized rows as constraints.
bool InteriorNewton::factor_projection(const Iterate& w) {
  for (Index i = 0; i < m_; ++i) {
    dual_diagonal_[i] = has_slack(i) ? 1 : kZeta;
    if (unbounded_row(i)) dual_diagonal_[i] = kInfinity;
  }
  return factor_fit(kkt_, w, {}, dual_diagonal_);
}

void InteriorNewton::estimate_multipliers(Iterate& w) {
  fill(w.y, 0);
  w.lagrangian_gradient = w.g;
  if (m_ == 0) return;
  fill(rhs_, 0);
  for (const Barrier::Side& side : barrier_.sides()) rhs_[side.index] += side.sign * side.z;
  if (std::ranges::equal(w.g, View(rhs_).first(n_)) && norm_inf(View(rhs_).last(m_)) == 0) return;
  if (factor_projection(w)) fit_multipliers(model_, kkt_, rhs_, solution_, kRoughSolve, w);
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
  other_dy_ = {};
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
  other_dy_ = tangential_y_;
}

void InteriorNewton::note_step(const Direction& d, bool whole) {
  for (Index j = 0; j < n_; ++j) last_step_[j] = whole ? d.v[j] : 0;
}

bool InteriorNewton::extrapolate(const Direction& d, Direction& sum) const {
  const View step = View(d.v).first(n_);
  const View last = View(last_step_);
  const double q = dot(step, last) / dot(last, last);
  const bool parallel = q * dot(step, last) > kParallel * dot(step, step);
  if (!(kLeastRate < q && q < kMostRate && parallel)) return false;
  sum = d;
  scale(1 / (1 - q), sum.v);
  barrier_.complete(fraction_, sum);
  return sum.primal_limit == 1;
}

// y takes the step length between those of x and z that leaves the least dual residual. In a linear
// program that is the one of z.
void InteriorNewton::adjust_y(const Direction& d, View dy, double alpha) {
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
  if (!(square > 0)) return;
  const double further = d.dual_limit - alpha;
  axpy(project(-cross / square, std::min(0.0, further), std::max(0.0, further)), dy, trial_.y);
  update_lagrangian_gradient(model_, trial_);
}

// Each correction adds the error of the linearization to the residual that the step removes.
bool InteriorNewton::correct(const Iterate& w, const Direction& d, bool first, double alpha,
                             double mu, Direction& corrected) {
  if (first) {
    shifted_ = residual_;
    corrected.y = d.y;
    corrected.target = d.target;
  }
  for (Index i = 0; i < m_; ++i) {
    const double predicted = residual_[i] + alpha * (delta_ * corrected.y[i] - residual_[i]);
    shifted_[i] += (trial_residual_[i] - predicted) / alpha;
  }
  solve_aimed(w, shifted_, mu, corrected);
  return true;
}

}  // namespace keel
