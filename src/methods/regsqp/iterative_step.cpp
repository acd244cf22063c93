#include "methods/regsqp/iterative_step.hpp"

#include <array>

#include "linalg/krylov/least_squares.hpp"
#include "model/row_noise.hpp"

namespace keel {
namespace {

// The share of the constraints' second-order term that a correction may leave.
constexpr double kCorrectionTolerance = 0.05;

}  // namespace

IterativeStep::IterativeStep(Model& model, const Reducer& reducer)
    : model_(model),
      reducer_(reducer),
      inverse_hessian_(model.n(), reducer),
      process_(model.n(), model.m(), reducer),
      dx_(model.n()),
      dy_(model.m()),
      hessian_dx_(model.n()),
      correction_(model.n()),
      residual_(model.m()),
      spare_(model.m()) {}

void IterativeStep::reset(Index memory, double gamma) {
  reducer_.together([&] { inverse_hessian_.reset(memory, gamma); });
  most_iterations_ = most_krylov_iterations(reducer_.sum(model_.m()));
}

double IterativeStep::jacobian_norm(const Iterate& w) {
  x_ = w.x;
  combine(w.c, -1, model_.bounds().row_lower, residual_);
  process_.start_constraints({*this, 0, w.lagrangian_gradient, residual_}, dx_);
  return process_.next_variables() / std::sqrt(inverse_hessian_.gamma());
}

bool IterativeStep::compute(const Iterate& w, View gradient, double delta) {
  x_ = w.x;
  combine(w.c, -1, model_.bounds().row_lower, residual_);
  const KrylovSystem negated{*this, delta, gradient, residual_, true};
  Lsmr lsmr(process_, negated, dy_);
  const auto accurate = [&] {
    return lsmr.residual() <= kForcing * std::sqrt(delta) * lsmr.misfit();
  };
  for (iterations_ = 0; !accurate() && iterations_ < most_iterations_ && lsmr.step();)
    ++iterations_;
  decrement_ = lsmr.misfit() * lsmr.misfit();
  if (!std::isfinite(decrement_ + lsmr.residual())) return false;

  copy(process_.recover(negated, dy_, dx_), hessian_dx_);
  for (Vector* part : {&dx_, &dy_, &hessian_dx_}) scale(-1, *part);
  return true;
}

// Sets correction_ to the move that changes the rows by residual_.
void IterativeStep::move_rows(double delta) {
  const KrylovStop stop{.relative = kCorrectionTolerance, .max_iterations = most_iterations_};
  lsmr(process_, {*this, delta, {}, residual_, true}, stop, correction_, spare_);
}

void IterativeStep::refine(double delta) {
  multiply(dx_, spare_);
  axpy(1, spare_, residual_);
  scale(-1, residual_);
  move_rows(delta);
  axpy(1, correction_, dx_);
}

bool IterativeStep::correct(const Iterate& w, const Iterate& trial, double length, double delta) {
  multiply(dx_, residual_);
  combine(w.c, length, residual_, residual_);
  axpy(-1, trial.c, residual_);
  move_rows(delta);

  std::array<double, 2> squares{dot(correction_, correction_), length * length * dot(dx_, dx_)};
  reducer_.sum(squares);
  return squares[0] > 0 && squares[0] < squares[1];
}

// The Lagrangian's gradient at w for y + dy is known from the first block row, at no cost. A step
// that had to be shortened is no reason to take longer ones.
void IterativeStep::learn(const Iterate& w, const Iterate& next, double length) {
  const Span change = correction_;
  combine(next.lagrangian_gradient, 1, hessian_dx_, change);
  combine(next.x, -1, w.x, dx_);
  scale(length, hessian_dx_);
  inverse_hessian_.update(dx_, change, hessian_dx_, length == 1);
}

double IterativeStep::row_noise(const Iterate& w) {
  return estimate_row_noise(model_, reducer_, w, correction_, spare_).lagrangian;
}

double IterativeStep::squared_violation(const Iterate& point, View x) {
  combine(point.c, -1, model_.bounds().row_lower, residual_);
  if (!preconditioned()) return dot(residual_, residual_);
  model_.precondition(x, residual_, spare_);
  return dot(residual_, spare_);
}

}  // namespace keel
