// The two problems on the unit square of Estrin, Friedlander, Orban and Saunders (2018):
//
//     minimize  1/2 int (u - target)^2 + alpha/2 int z^2   subject to a PDE,  u = 0 on the
//     boundary.
//
// Derivatives are told entry by entry to add(row, column, value). Entries may repeat, an index may
// be kBoundary, and a Hessian's off-diagonal entries are told once, on either side.
#pragma once

#include "problems/pde/square_mesh.hpp"

namespace keel::test {

class SquareControl {
 public:
  Index n() const { return mesh_.states() + mesh_.nodes(); }
  Index m() const { return mesh_.states(); }
  Index bandwidth() const { return mesh_.cells(); }

  double objective(View x) const;
  void gradient(View x, Span g) const;

 protected:
  explicit SquareControl(Index cells);

  template <class Add>
  void objective_hessian(double weight, Add add) const {
    mesh_.for_each_edge([&](const Edge& e) {
      add_square(e.a.state, e.b.state, weight * e.weight / 4, add);
      add_square(e.a.control, e.b.control, kAlpha * weight * e.weight / 4, add);
    });
  }

  // The Hessian of value * (x_a + x_b)^2 / 2.
  template <class Add>
  static void add_square(Index a, Index b, double value, Add add) {
    add(a, a, value);
    add(a, b, value);
    add(b, b, value);
  }

  static constexpr double kAlpha = 1e-4;

  SquareMesh mesh_;
  Vector load_;    // the integrals of the force h against the basis functions
  Vector target_;  // at every node
};

// Section 9.2: -div(z grad u) = h. The target is the state of a diffusion with two inclusions.
class InversePoisson : public SquareControl {
 public:
  explicit InversePoisson(Index cells);

  void constraints(View x, Span c) const;

  template <class Add>
  void jacobian(View x, Add add) const {
    mesh_.for_each_leg([&](const Node& a, const Node& b, const Node& c) {
      const double diffusion = (a.z(x) + b.z(x) + c.z(x)) / 6;
      const double slope = (a.u(x) - b.u(x)) / 6;
      const auto add_row = [&](Index row, double sign) {
        add(row, a.state, sign * diffusion);
        add(row, b.state, -sign * diffusion);
        for (const Index control : {a.control, b.control, c.control})
          add(row, control, sign * slope);
      };
      add_row(a.state, 1);
      add_row(b.state, -1);
    });
  }

  template <class Add>
  void hessian(View /*x*/, double weight, View y, Add add) const {
    objective_hessian(weight, add);
    mesh_.for_each_leg([&](const Node& a, const Node& b, const Node& c) {
      const double slope = (a.u(y) - b.u(y)) / 6;
      for (const Index control : {a.control, b.control, c.control}) {
        add(a.state, control, slope);
        add(b.state, control, -slope);
      }
    });
  }
};

// Section 9.3: -Laplace(u) + sinh(u) = h + z. The target is 10 in the middle and 5 elsewhere.
class PoissonBoltzmann : public SquareControl {
 public:
  explicit PoissonBoltzmann(Index cells);

  void constraints(View x, Span c);

  template <class Add>
  void jacobian(View x, Add add) {
    auto exponential = exponentials(x).begin();
    mesh_.for_each_edge([&](const Edge& e) {
      const double reaction = e.weight / 4 * (exponential++)->cosh;
      const auto add_row = [&](Index row, Index other) {
        add(row, row, reaction + e.stiffness);
        add(row, other, reaction - e.stiffness);
        add(row, e.a.control, -e.weight / 4);
        add(row, e.b.control, -e.weight / 4);
      };
      add_row(e.a.state, e.b.state);
      add_row(e.b.state, e.a.state);
    });
  }

  template <class Add>
  void hessian(View x, double weight, View y, Add add) {
    objective_hessian(weight, add);
    auto exponential = exponentials(x).begin();
    mesh_.for_each_edge([&](const Edge& e) {
      add_square(e.a.state, e.b.state, e.weight / 4 * e.u(y) * (exponential++)->sinh, add);
    });
  }

 private:
  struct Hyperbolic {
    double sinh;
    double cosh;
  };

  // Of u at each edge's midpoint, kept for the many products at one x.
  const std::vector<Hyperbolic>& exponentials(View x);

  Vector state_;
  std::vector<Hyperbolic> exponentials_;
};

}  // namespace keel::test
