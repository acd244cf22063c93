#include "model/differences/hessian_differences.hpp"

#include <numeric>
#include <utility>

#include "core/status.hpp"
#include "linalg/noise.hpp"

namespace keel {
namespace {

// Near zero, a function such as x log x bends over the length |x|. So the step is shortened to this
// share of |x|, though by no more than this factor, since the rounding error grows as much.
constexpr double kNearZero = 1e-3;

// A product is wrong if it errs by this share of the largest sum of its terms.
constexpr double kWrongShare = 1e-2;

// Calls visit(i, entry) for each entry of column j of the whole matrix, until it returns false.
template <class Visit>
bool all_of_column(const Pattern& upper, const Pattern& lower, std::span<const Index> slots,
                   Index j, Visit visit) {
  for (Index p = upper.starts[j]; p < upper.starts[j + 1]; ++p) {
    if (!visit(upper.indices[p], p)) return false;
  }
  for (Index p = lower.starts[j] + 1; p < lower.starts[j + 1]; ++p) {
    if (!visit(lower.indices[p], slots[p])) return false;
  }
  return true;
}

}  // namespace

std::optional<std::vector<Index>> colour_symmetric(const Pattern& upper, Index most,
                                                   std::span<const char> held) {
  std::vector<Index> slots;
  const Pattern lower = transpose(upper, slots);
  const auto degree = [&](Index j) {
    return upper.starts[j + 1] - upper.starts[j] + lower.starts[j + 1] - lower.starts[j];
  };
  std::vector<Index> open(upper.columns);
  std::iota(open.begin(), open.end(), 0);
  std::erase_if(open, [&](Index j) { return !held.empty() && held[j] != 0; });
  std::ranges::sort(open, {}, [&](Index j) { return std::pair(-degree(j), j); });

  std::vector<Index> colours(upper.columns, kNoColour);
  std::vector<Index> read_for(upper.columns, -1);  // by row: the last colour that needed it
  for (Index colour = 0; !open.empty(); ++colour) {
    if (colour == most) return std::nullopt;
    const auto unread = [&](Index i, Index) {
      return colours[i] < colour || read_for[i] != colour;
    };
    const auto read = [&](Index i, Index) { return (read_for[i] = colour) >= 0; };
    std::erase_if(open, [&](Index j) {
      if (!all_of_column(upper, lower, slots, j, unread)) return false;
      colours[j] = colour;
      return all_of_column(upper, lower, slots, j, read);
    });
  }
  return colours;
}

HessianDifferences::HessianDifferences(Model& model) : model_(model) {}

// The colours depend on which variables are fixed only if their entries are wanted.
void HessianDifferences::follow_bounds() {
  const Bounds& bounds = model_.bounds();
  const Index n = model_.n();
  bool same = !groups_.empty();
  held_.resize(n);
  for (Index j = 0; j < n && steps.for_fixed; ++j) {
    const char held = bounds.lower[j] < bounds.upper[j] ? 0 : 1;
    same = std::exchange(held_[j], held) == held && same;
  }
  if (same) return;
  groups_.clear();
  for (Vector* v : {&base_, &point_, &room_, &near_, &near_change_, &far_, &far_change_})
    v->resize(n);
  lower_ = transpose(model_.hessian_pattern(), lower_slots_);
  colours_ = colour_symmetric(model_.hessian_pattern(), n, held_).value_or(std::vector<Index>());
  std::vector<std::vector<Index>> groups;
  for (Index j = 0; j < n; ++j) {
    if (colours_[j] == kNoColour) continue;
    groups.resize(std::max(length(groups), colours_[j] + 1));
    groups[colours_[j]].push_back(j);
  }
  groups_ = std::move(groups);
}

bool HessianDifferences::evaluate(View x, double weight, View y, double accuracy, Span values) {
  follow_bounds();
  fill(values, 0);
  if (!lagrangian_gradient(x, weight, y, base_)) return false;
  copy(x, point_);

  // The size of a variable that starts at zero is read from its curvature. The truncation error of
  // a term such as x^4 would suggest a huge one, and only a second step can tell it from a value.
  second_order_ = steps.second_order || (steps.at_start && std::ranges::count(x, 0.0) > 0);
  for (Index colour = 0; colour < length(groups_); ++colour) {
    const auto try_side = [&](double side) {
      return !place(x, colour, accuracy, side) ||
             (probe(x, weight, y, colour, near_, near_change_) &&
              (!second_order_ || probe(x, weight, y, colour, far_, far_change_)));
    };
    if (!try_side(1) && !try_side(-1)) return false;
    read_columns(colour, values);
  }
  return all_finite(values);
}

bool HessianDifferences::confirms(View x, double weight, View y, double accuracy, View values) {
  const Index n = model_.n();
  if (weight == 0 || length(groups_) == n) return true;
  for (Index j = 0; j < n; ++j) point_[j] = x[j] + near_[j] * std::abs(noise(j));
  if (!lagrangian_gradient(point_, weight, y, near_change_)) return true;
  double error = 0;
  double allowed = 0;
  for (Index j = 0; j < n; ++j) {
    if (near_[j] == 0) continue;
    double rest = near_change_[j] - base_[j];
    double terms = 0;
    all_of_column(model_.hessian_pattern(), lower_, lower_slots_, j, [&](Index i, Index entry) {
      rest -= values[entry] * (point_[i] - x[i]);
      terms += std::abs(values[entry] * near_[i]);
      return true;
    });
    const double rounding = 1e3 * accuracy * (std::abs(base_[j]) + std::abs(weight * room_[j]));
    error = std::max(error, std::abs(rest) * steps.length(j));
    allowed = std::max(allowed, (kWrongShare * terms + rounding) * steps.length(j));
  }
  return error <= allowed;
}

bool HessianDifferences::lagrangian_gradient(View x, double weight, View y, Span out) {
  try {
    fill(out, 0);
    if (norm_inf(y) > 0) model_.jacobian_transposed_product(x, y, out);
  } catch (const UndefinedProduct&) {
    return false;
  }
  if (weight != 0 && !model_.gradient(x, room_)) return false;
  if (weight != 0) axpy(weight, room_, out);
  return true;
}

// Sets the moves of one colour, away from zero if `side` is positive and the bounds allow. False if
// no variable can move. The error is about step^order + accuracy |x| / step, in units of the
// length.
bool HessianDifferences::place(View x, Index colour, double accuracy, double side) {
  const Bounds& bounds = model_.bounds();
  bool moves = false;
  for (const Index j : groups_[colour]) {
    const double own = steps.length(j);
    const double blur = accuracy * std::max(1.0, std::abs(x[j]) / own);
    const double usual = own * (second_order_ ? std::cbrt(blur) : std::sqrt(blur));
    const double least = x[j] == 0 ? usual : usual * std::max(kNearZero, std::sqrt(accuracy) * 1e4);
    const double step = steps.stretch * project(kNearZero * std::abs(x[j]), least, usual);
    const double above = bounds.upper[j] - x[j];
    const double below = x[j] - bounds.lower[j];
    double reach = (x[j] >= 0 ? side : -side) * (second_order_ ? 2 * step : step);
    if (reach > above || -reach > below) reach = std::abs(reach) * (above > below ? 1 : -1);
    reach = project(reach, -below, above);
    far_[j] = reach;
    near_[j] = !second_order_                                            ? reach
               : side > 0 && x[j] != 0 && std::min(above, below) >= step ? -reach / 2
                                                                         : reach / 2;
    if (near_[j] * reach < 0) far_[j] = -near_[j];
    moves = moves || reach != 0;
  }
  return moves;
}

// Rounds the moves to those that x can make.
bool HessianDifferences::probe(View x, double weight, View y, Index colour, Vector& moves,
                               Span change) {
  for (const Index j : groups_[colour]) {
    point_[j] = project(x[j] + moves[j], model_.bounds().lower[j], model_.bounds().upper[j]);
    moves[j] = point_[j] - x[j];
  }
  const bool defined = lagrangian_gradient(point_, weight, y, change);
  for (const Index j : groups_[colour]) point_[j] = x[j];
  axpy(-1, base_, change);
  return defined;
}

// Each entry is read from whichever of its two variables has the lower colour.
void HessianDifferences::read_columns(Index colour, Span values) const {
  for (const Index j : groups_[colour]) {
    const double near = near_[j];
    const double far = far_[j];
    if (near == 0) continue;
    all_of_column(model_.hessian_pattern(), lower_, lower_slots_, j, [&](Index i, Index entry) {
      if (colours_[i] < colour) return true;
      values[entry] = near_change_[i] / near;
      if (!second_order_ || far == near) return true;
      const double gap = values[entry] - far_change_[i] / far;
      const bool unresolved = point_[j] == 0 && std::abs(gap) > std::abs(values[entry]) / 2;
      values[entry] = unresolved ? 0 : values[entry] + gap * (near / (far - near));
      return true;
    });
  }
}

}  // namespace keel
