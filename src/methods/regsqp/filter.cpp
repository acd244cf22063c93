#include "methods/regsqp/filter.hpp"

#include "subproblem/backtracking.hpp"

namespace keel {
namespace {

// Of Wächter and Biegler (2006), (18).
constexpr double kViolationMargin = 1e-5;
constexpr double kObjectiveMargin = 1e-8;

}  // namespace

bool Filter::improves(const Entry& point, const Entry& other, double mu) {
  const double bar = other.merit(mu) - kObjectiveMargin * other.violation;
  return point.violation < (1 - kViolationMargin) * other.violation ||
         point.merit(mu) <= bar + rounding_of(bar);
}

bool Filter::admits(const Entry& point, double mu) const {
  return std::all_of(entries_.begin(), entries_.begin() + std::min(added_, kRoom),
                     [&](const Entry& entry) { return improves(point, entry, mu); });
}

void Filter::add(const Entry& entry) { entries_[added_++ % kRoom] = entry; }

}  // namespace keel
