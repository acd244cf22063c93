// Decides whether some branch through a point descends, to first order. That is the program
//
//     minimize g'd   subject to the linearized active bounds and rows,   |d_j| <= size_j,
//                    and one side of each corner staying closed.
//
// Its value is zero exactly if the point is B-stationary (Scheel and Scholtes, 2000). Branch and
// bound solves it: a node closes some sides, and leaves the other corners open on both.
//
// Parts of the model that no active row connects have a tree each, so that k such parts take the
// nodes of the largest and not their product. One linear program serves a node of every tree.
#pragma once

#include "transform/pairs/corners.hpp"

namespace keel::pairs {

class Cone {
 public:
  explicit Cone(const Corners& corners);

  Corners::Finding search(Rounds& rounds, Branch& descending);

 private:
  struct Decision {
    Index pair;
    int side;
    bool last;  // the other side has been searched
  };
  struct Part {
    std::vector<Index> variables;
    std::vector<Index> corners;
    std::vector<Decision> path;
  };

  void bound_variables();
  void keep_active_rows();
  void give_functions();
  void find_parts();
  void load_nodes();
  Index most_open_corner(const Part& part, View d) const;
  double opening(Side side, View d) const;
  static bool backtrack(Part& part);

  const Corners& corners_;
  const std::vector<Pair>& pairs_;
  const Result& at_;
  Problem program_;
  Vector lower_;  // at the root
  Vector upper_;
  Vector cost_;
  Vector jacobian_;  // zero in the rows that are not active
  std::vector<Part> parts_;
};

}  // namespace keel::pairs
