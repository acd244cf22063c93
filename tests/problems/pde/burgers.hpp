// Section 9.1 of Estrin, Friedlander, Orban and Saunders (2018), by piecewise linear elements:
//
//     minimize  1/2 int (u + t^2)^2 + alpha/2 int z^2   over 0 < t < 1,
//     subject to  -nu u'' + u u' = z + 2 (nu + t^3),  u(0) = 0,  u(1) = -1.
//
// Before it is discretized, its solution is u = -t^2 and z = 0. x holds u at the interior nodes,
// then z at every node. Derivatives are told as in square_control.hpp.
#pragma once

#include "problems/pde/square_mesh.hpp"

namespace keel::test {

class Burgers {
 public:
  explicit Burgers(Index cells) : cells_(cells), width_(1.0 / cells) {}

  Index n() const { return 2 * cells_; }
  Index m() const { return cells_ - 1; }
  static Index bandwidth() { return 1; }

  double objective(View x) const;
  void gradient(View x, Span g) const;
  void constraints(View x, Span c) const;

  template <class Add>
  void jacobian(View x, Add add) const {
    const double viscous = kNu / width_;
    for (Index i = 1; i < cells_; ++i) {
      const double left = u(x, i - 1);
      const double right = u(x, i + 1);
      add(state(i), state(i - 1), -viscous - (2 * left + u(x, i)) / 6);
      add(state(i), state(i), 2 * viscous + (right - left) / 6);
      add(state(i), state(i + 1), -viscous + (2 * right + u(x, i)) / 6);
      add(state(i), control(i - 1), -width_ / 6);
      add(state(i), control(i), -4 * width_ / 6);
      add(state(i), control(i + 1), -width_ / 6);
    }
  }

  template <class Add>
  void hessian(View /*x*/, double weight, View y, Add add) const {
    const double mass = weight * width_ / 6;
    const auto multiplier = [&](Index i) { return state(i) == kBoundary ? 0 : y[state(i)]; };
    for (Index a = 0, b = 1; b <= cells_; ++a, ++b) {
      add(state(a), state(a), 2 * mass - (2 * multiplier(a) + multiplier(b)) / 3);
      add(state(a), state(b), mass + (multiplier(a) - multiplier(b)) / 6);
      add(state(b), state(b), 2 * mass + (multiplier(a) + 2 * multiplier(b)) / 3);
      add(control(a), control(a), 2 * kAlpha * mass);
      add(control(a), control(b), kAlpha * mass);
      add(control(b), control(b), 2 * kAlpha * mass);
    }
  }

 private:
  static constexpr double kNu = 0.08;
  static constexpr double kAlpha = 1e-2;

  Index state(Index i) const { return i == 0 || i == cells_ ? kBoundary : i - 1; }
  Index control(Index i) const { return m() + i; }
  double u(View x, Index i) const { return i == 0 ? 0 : i == cells_ ? -1 : x[state(i)]; }
  double misfit(View x, Index i) const { return u(x, i) + (i * width_) * (i * width_); }

  Index cells_;
  double width_;
};

}  // namespace keel::test
