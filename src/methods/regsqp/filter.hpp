// A filter (Fletcher and Leyffer, 2002): pairs of violation and barrier objective that a new point
// must improve on in one or the other.
#pragma once

#include <array>

#include "linalg/vector.hpp"

namespace keel {

class Filter {
 public:
  // The barrier objective is kept in two parts, so that a filter outlives a change of mu.
  struct Entry {
    double violation;
    double objective;
    double barrier;  // per unit of mu

    double merit(double mu) const { return objective + mu * barrier; }
  };

  // Whether `point` is better than `other` in one respect, by a margin that vanishes with the
  // violation.
  static bool improves(const Entry& point, const Entry& other, double mu);

  bool admits(const Entry& point, double mu) const;

  // When the filter is full, the oldest entry goes.
  void add(const Entry& entry);
  void clear() { added_ = 0; }

 private:
  static constexpr std::size_t kRoom = 64;

  std::array<Entry, kRoom> entries_{};
  std::size_t added_ = 0;
};

}  // namespace keel
