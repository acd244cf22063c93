// In which direction a model would like each of its nodes to move.
//
// A node is *pressed down* if f and every constraint that uses it get strictly worse as it rises.
// Then an upper estimate t >= node can take its place: at a solution the estimate is exact, or
// makes no difference. That is when abs and max have an epigraph, and likewise for min if it is
// pressed up.
#pragma once

#include "expression/graph.hpp"

namespace keel::expression {

enum Pressure : std::uint8_t { kUnpressed = 0, kDown = 1, kUp = 2, kBothWays = 3 };

class Pressures {
 public:
  // The graph may grow later, but only the nodes that it has now are examined.
  explicit Pressures(const Graph& graph);

  // The first step: finds the signs of the nodes from these bounds of the variables, and from the
  // present parameters.
  void begin(std::span<const double> lower, std::span<const double> upper);

  void press(Index root, int pressure) { pressures_[root] |= pressure; }

  // The last step: passes the pressures down from the roots.
  void spread();

  int operator[](Index node) const { return pressures_[node]; }

 private:
  std::uint8_t signs_of(Index node) const;
  std::uint8_t slope(Index node, std::size_t k) const;
  std::uint8_t power_slope(Index node) const;
  double exponent(Index node) const;

  const Graph& graph_;
  std::vector<std::uint8_t> signs_;  // the set of those that a node may have
  std::vector<std::uint8_t> pressures_;
};

}  // namespace keel::expression
