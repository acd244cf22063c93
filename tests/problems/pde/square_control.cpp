#include "problems/pde/square_control.hpp"

#include <numbers>

#include "problems/pde/state_solver.hpp"

namespace keel::test {
namespace {

double force(double s, double t) {
  constexpr double kOmega = std::numbers::pi - 0.125;
  return -std::sin(kOmega * s) * std::sin(kOmega * t);
}

double true_diffusion(double s, double t) {
  const bool in_disc = std::hypot(s - 0.2, t - 0.2) <= 0.3;
  const bool in_diamond = std::abs(s - 0.2) + std::abs(t - 0.2) <= 0.6;
  return 1 + (in_disc ? 0.5 : 0) + (in_diamond ? 0.5 : 0);
}

// Adds the integral of `value` at the edge's midpoint against the basis functions of its ends.
void integrate(const Edge& e, double value, Span at_states) {
  add_at(at_states, e.a.state, e.weight / 2 * value);
  add_at(at_states, e.b.state, e.weight / 2 * value);
}

void add_flux(const Node& from, const Node& to, double conductance, View x, Span c) {
  const double flux = conductance * (from.u(x) - to.u(x));
  add_at(c, from.state, flux);
  add_at(c, to.state, -flux);
}

}  // namespace

SquareControl::SquareControl(Index cells) : mesh_(cells), load_(m()) {
  const Vector h = mesh_.interpolate(force);
  mesh_.for_each_edge([&](const Edge& e) { integrate(e, e.of(h), load_); });
}

double SquareControl::objective(View x) const {
  long double sum = 0;  // a million terms would cost a double three digits
  mesh_.for_each_edge([&](const Edge& e) {
    const double misfit = e.u(x) - e.of(target_);
    sum += e.weight * (misfit * misfit + kAlpha * e.z(x) * e.z(x));
  });
  return static_cast<double>(sum / 2);
}

void SquareControl::gradient(View x, Span g) const {
  fill(g, 0);
  mesh_.for_each_edge([&](const Edge& e) {
    integrate(e, e.u(x) - e.of(target_), g);
    for (const Node& end : {e.a, e.b}) g[end.control] += kAlpha * e.weight / 2 * e.z(x);
  });
}

InversePoisson::InversePoisson(Index cells) : SquareControl(cells) {
  Vector x(n());
  copy(mesh_.interpolate(true_diffusion), Span(x).subspan(m()));
  Multigrid solver(cells);
  solver.assemble([&](auto add) { jacobian(x, add); });

  constexpr int kCycles = 16;  // each gains about a digit
  Vector c(m());
  for (int cycle = 0; cycle < kCycles; ++cycle) {
    constraints(x, c);
    solver.solve(c);
    axpy(-1, c, x);
  }
  target_.resize(mesh_.nodes());
  mesh_.for_each_edge([&](const Edge& e) { target_[e.a.id] = e.a.u(x); });
}

void InversePoisson::constraints(View x, Span c) const {
  copy(load_, c);
  scale(-1, c);
  mesh_.for_each_leg([&](const Node& a, const Node& b, const Node& third) {
    add_flux(a, b, (a.z(x) + b.z(x) + third.z(x)) / 6, x, c);
  });
}

PoissonBoltzmann::PoissonBoltzmann(Index cells)
    : SquareControl(cells), state_(m(), kNaN), exponentials_(mesh_.edges()) {
  target_ = mesh_.interpolate([](double s, double t) {
    return std::max(std::abs(s - 0.5), std::abs(t - 0.5)) <= 0.25 ? 10.0 : 5.0;
  });
}

void PoissonBoltzmann::constraints(View x, Span c) {
  copy(load_, c);
  scale(-1, c);
  auto exponential = exponentials(x).begin();
  mesh_.for_each_edge([&](const Edge& e) {
    add_flux(e.a, e.b, e.stiffness, x, c);
    integrate(e, (exponential++)->sinh - e.z(x), c);
  });
}

const std::vector<PoissonBoltzmann::Hyperbolic>& PoissonBoltzmann::exponentials(View x) {
  if (!std::equal(state_.begin(), state_.end(), x.begin())) {
    copy(x.first(state_.size()), state_);
    auto exponential = exponentials_.begin();
    mesh_.for_each_edge([&](const Edge& e) {
      const double growth = std::exp(e.u(x));
      *exponential++ = {(growth - 1 / growth) / 2, (growth + 1 / growth) / 2};
    });
  }
  return exponentials_;
}

}  // namespace keel::test
