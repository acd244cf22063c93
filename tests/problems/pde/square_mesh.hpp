// Piecewise linear finite elements on the unit square, cut into cells by cells squares and each
// square into two triangles along its rising diagonal. x holds a state u at each interior node,
// then a control z at every node.
#pragma once

#include "linalg/vector.hpp"

namespace keel::test {

// Stands for the index of a state on the boundary, where it is known.
inline constexpr Index kBoundary = -1;

struct Node {
  Index id;       // among all nodes, row by row
  Index state;    // in x and in c, or kBoundary
  Index control;  // in x

  double u(View x) const { return state == kBoundary ? 0 : x[state]; }
  double z(View x) const { return x[control]; }
};

struct Edge {
  Node a;
  Node b;
  double weight;     // of its midpoint, in the quadrature rule that is exact for quadratics
  double stiffness;  // the integral of |grad u|^2 is the sum of stiffness * (u_a - u_b)^2

  double u(View x) const { return (a.u(x) + b.u(x)) / 2; }
  double z(View x) const { return (a.z(x) + b.z(x)) / 2; }
  double of(View nodal) const { return (nodal[a.id] + nodal[b.id]) / 2; }
};

// The loops are flattened because a product is little else, and the calls would double its cost.
class SquareMesh {
 public:
  explicit SquareMesh(Index cells) : cells_(cells) {}

  Index cells() const { return cells_; }
  Index nodes() const { return (cells_ + 1) * (cells_ + 1); }
  Index states() const { return (cells_ - 1) * (cells_ - 1); }
  Index edges() const { return cells_ * (3 * cells_ + 2); }

  Node node(Index i, Index j) const {
    const Index id = j * (cells_ + 1) + i;
    const bool interior = inside(i) && inside(j);
    return {id, interior ? (j - 1) * (cells_ - 1) + i - 1 : kBoundary, states() + id};
  }

  // The values of function(s, t) at the nodes.
  template <class Function>
  Vector interpolate(Function function) const {
    Vector values;
    for (Index j = 0; j <= cells_; ++j) {
      for (Index i = 0; i <= cells_; ++i) {
        values.push_back(function(1.0 * i / cells_, 1.0 * j / cells_));
      }
    }
    return values;
  }

  template <class Visit>
  [[gnu::flatten]] void for_each_edge(Visit visit) const {
    const double third = 1 / (3.0 * cells_ * cells_);
    for (Index j = 0; j <= cells_; ++j) {
      for (Index i = 0; i <= cells_; ++i) {
        // An edge on the boundary has one triangle instead of two.
        const double across = inside(j) ? 1 : 0.5;
        const double up = inside(i) ? 1 : 0.5;
        const Node here = node(i, j);
        if (i < cells_) visit(Edge{here, node(i + 1, j), across * third, across});
        if (j < cells_) visit(Edge{here, node(i, j + 1), up * third, up});
        if (i < cells_ && j < cells_) visit(Edge{here, node(i + 1, j + 1), third, 0});
      }
    }
  }

  // Calls visit(a, b, c) for each of the two short sides a-b of each triangle a-b-c.
  template <class Visit>
  [[gnu::flatten]] void for_each_leg(Visit visit) const {
    for (Index j = 0; j < cells_; ++j) {
      for (Index i = 0; i < cells_; ++i) {
        for (const Node& corner : {node(i + 1, j), node(i, j + 1)}) {
          visit(corner, node(i, j), node(i + 1, j + 1));
          visit(corner, node(i + 1, j + 1), node(i, j));
        }
      }
    }
  }

 private:
  bool inside(Index i) const { return i > 0 && i < cells_; }

  Index cells_;
};

// v[index] += value, unless the index is kBoundary.
inline void add_at(Span v, Index index, double value) {
  if (index != kBoundary) v[index] += value;
}

}  // namespace keel::test
