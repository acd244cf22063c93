// By central differences, with the rows left in 1 / h^2:
//
//     minimize  sum (u - target)^2 / 2 + alpha z^2 / 2
//     subject to  -u'' + u^3 = z  on (0, 1),  u(0) = u(1) = 0.
//
// The target is 2 on the middle third and 0.5 elsewhere. x holds u and then z at the interior
// nodes. Derivatives are told as in square_control.hpp.
#pragma once

#include "problems/pde/square_mesh.hpp"

namespace keel::test {

class Semilinear {
 public:
  explicit Semilinear(Index cells) : nodes_(cells - 1), stiffness_(1.0 * cells * cells) {}

  Index n() const { return 2 * nodes_; }
  Index m() const { return nodes_; }
  static Index bandwidth() { return 1; }

  double objective(View x) const {
    double sum = 0;
    for (Index i = 0; i < nodes_; ++i)
      sum += misfit(x, i) * misfit(x, i) + kAlpha * x[nodes_ + i] * x[nodes_ + i];
    return sum / 2;
  }

  void gradient(View x, Span g) const {
    for (Index i = 0; i < nodes_; ++i) {
      g[i] = misfit(x, i);
      g[nodes_ + i] = kAlpha * x[nodes_ + i];
    }
  }

  void constraints(View x, Span c) const {
    for (Index i = 0; i < nodes_; ++i) {
      const double neighbours = (i > 0 ? x[i - 1] : 0) + (i + 1 < nodes_ ? x[i + 1] : 0);
      c[i] = stiffness_ * (2 * x[i] - neighbours) + x[i] * x[i] * x[i] - x[nodes_ + i];
    }
  }

  template <class Add>
  void jacobian(View x, Add add) const {
    for (Index i = 0; i < nodes_; ++i) {
      if (i > 0) add(i, i - 1, -stiffness_);
      add(i, i, 2 * stiffness_ + 3 * x[i] * x[i]);
      if (i + 1 < nodes_) add(i, i + 1, -stiffness_);
      add(i, nodes_ + i, -1);
    }
  }

  template <class Add>
  void hessian(View x, double weight, View y, Add add) const {
    for (Index i = 0; i < nodes_; ++i) {
      add(i, i, weight + 6 * y[i] * x[i]);
      add(nodes_ + i, nodes_ + i, weight * kAlpha);
    }
  }

 private:
  static constexpr double kAlpha = 1e-3;

  double misfit(View x, Index i) const {
    return x[i] - (3 * (i + 1) / (nodes_ + 1) == 1 ? 2 : 0.5);
  }

  Index nodes_;
  double stiffness_;
};

}  // namespace keel::test
