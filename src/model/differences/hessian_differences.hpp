// The Hessian of the Lagrangian, by differences of its gradient.
//
// Variables of one colour are moved together. The colouring is that of Powell and Toint (1979),
// which uses symmetry: once a colour has given its columns, their rows are known too, and no longer
// keep other variables apart. So a dense row and column cost one evaluation, not n.
#pragma once

#include <functional>
#include <optional>

#include "core/model.hpp"

namespace keel {

// The colour of each variable of this upper triangle, or nothing if more than `most` are needed.
// Those that are `held` cannot move, and get kNoColour.
inline constexpr Index kNoColour = std::numeric_limits<Index>::max();
std::optional<std::vector<Index>> colour_symmetric(const Pattern& upper, Index most,
                                                   std::span<const char> held = {});

class HessianDifferences {
 public:
  struct Steps {
    // The length over which each variable matters.
    std::function<double(Index)> length = [](Index) { return 1.0; };

    bool second_order = false;  // costs twice as much
    bool at_start = false;

    // Whether the entries between a free and a fixed variable are wanted, as for sensitivities.
    bool for_fixed = false;
    double stretch = 1;  // multiplies the steps
  };

  // The model's patterns must not change. Its gradient and Jacobian are evaluated.
  explicit HessianDifferences(Model& model);

  // `accuracy` is the relative error of the first derivatives. No probe leaves the bounds. False if
  // the model is undefined on both sides.
  bool evaluate(View x, double weight, View y, double accuracy, Span values);

  // Follows evaluate(), and compares its matrix with one more difference. They disagree if the
  // pattern lacks an entry of any weight.
  bool confirms(View x, double weight, View y, double accuracy, View values);

  Steps steps;

 private:
  void follow_bounds();
  bool lagrangian_gradient(View x, double weight, View y, Span out);
  bool place(View x, Index colour, double accuracy, double side);
  bool probe(View x, double weight, View y, Index colour, Vector& moves, Span change);
  void read_columns(Index colour, Span values) const;

  Model& model_;
  bool second_order_ = false;
  Pattern lower_;
  std::vector<Index> lower_slots_;  // where its entries are in the upper triangle
  std::vector<char> held_;
  std::vector<Index> colours_;
  std::vector<std::vector<Index>> groups_;
  Vector base_;
  Vector point_;
  Vector room_;
  Vector near_;  // the moves, and the changes of the gradient that they cause
  Vector near_change_;
  Vector far_;
  Vector far_change_;
};

}  // namespace keel
