// Collects the distinct indices of one sparse row or column after another.
#pragma once

#include <algorithm>
#include <vector>

#include "expression/index.hpp"

namespace keel::expression {

// The members are appended to a list that the caller owns, and that holds all earlier sets too.
class IndexSet {
 public:
  IndexSet(Index limit, std::vector<Index>& list) : list_(list), places_(limit, kNone) {}

  // Starts the next set at the end of the list.
  void start() { begin_ = to_index(list_.size()); }

  // Returns the place of `index` in the list.
  Index insert(Index index) {
    Index& place = places_[index];
    if (place < begin_) {
      place = static_cast<Index>(list_.size());
      list_.push_back(index);
    }
    return place;
  }

  // Changes the members' places.
  void sort() {
    if (std::is_sorted(list_.begin() + begin_, list_.end())) return;
    std::sort(list_.begin() + begin_, list_.end());
    for (Index p = begin_; p < std::ssize(list_); ++p) places_[list_[p]] = p;
  }

  Index place(Index member) const { return places_[member]; }
  Range range() const { return {begin_, to_index(list_.size())}; }

 private:
  std::vector<Index>& list_;
  std::vector<Index> places_;
  Index begin_ = 0;
};

}  // namespace keel::expression
