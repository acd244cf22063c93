// First derivatives by differences, for models that give none.
#pragma once

#include <functional>

#include "core/iterate.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// The Jacobian of a function with a known pattern; a gradient is the case of one dense row.
// Columns that share no row are moved together, and no probe leaves the bounds.
//
// Differences are central, or one-sided of second order beside a bound or the edge of the domain.
// They cost two evaluations a colour. Where the first step may be too long for a variable, since
// it is far from 1 in size, the step is shortened until two estimates agree.
class Differences {
 public:
  // Writes the function at x; false where it is undefined.
  using Function = std::function<bool(View x, Span out)>;

  // Colours the pattern, which must outlive this object.
  explicit Differences(const Pattern& pattern);

  // `value` is the function at x. Columns of fixed variables come out zero. False if some column
  // is undefined on both sides. Allocates nothing.
  bool evaluate(const Function& function, View x, View value, const Bounds& bounds, Span values);

  Index colours() const { return length(group_starts_) - 1; }

 private:
  using Columns = std::span<const Index>;

  // A column is probed at x + near and x + far: on both sides of x, or at h and 2 h on one.
  struct Stencil {
    double step = 0;
    double near = 0;
    double far = 0;
  };

  // The parabola through three values of one entry.
  struct Estimate {
    double slope = 0;
    double bend = 0;  // the change of slope across the stencil
  };

  struct Task {
    const Function& function;
    View x;
    View value;
    const Bounds& bounds;
    Span values;
  };

  enum class Side { kBoth, kAbove, kBelow };

  Columns group(Index colour) const;
  bool first_estimates(const Task& task, Columns columns);
  void measure_rows(const Task& task);
  void refine(const Task& task, Columns columns);
  bool settle(const Task& task, Index j, bool last);
  bool estimate(const Task& task, Columns columns);
  bool probe(const Task& task, Columns columns, Side side);
  bool place(const Task& task, Index j, Side side);

  const Pattern& pattern_;
  std::vector<Index> order_;         // the columns that have entries, by colour
  std::vector<Index> group_starts_;  // where each colour begins in order_
  std::vector<Index> open_;          // the columns of a group that are still being worked on
  std::vector<Stencil> stencils_;
  std::vector<Stencil> longer_stencils_;
  std::vector<Estimate> estimates_;  // by entry
  std::vector<Estimate> longer_estimates_;
  Vector magnitudes_;  // by row: the size of the terms whose rounding the function suffers
  Vector point_;
  Vector near_value_;
  Vector far_value_;
};

}  // namespace keel
