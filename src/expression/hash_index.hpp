// Finds equal items in an array that only grows.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "expression/index.hpp"

namespace keel::expression {

class Hash {
 public:
  void add(std::uint64_t word) {
    constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    state_ = (state_ ^ word) * kGoldenRatio;
    state_ ^= state_ >> 32;
  }

  std::uint32_t value() const { return static_cast<std::uint32_t>(state_); }

 private:
  std::uint64_t state_ = 1;
};

// A hash table of the items' positions, with linear probing. The caller keeps the items.
class HashIndex {
 public:
  // The position of the item for which equals(position) holds. If there is none, the item is taken
  // to be appended, and the result is the number of items before it.
  template <class Equals>
  Index find_or_append(Hash hash, const Equals& equals) {
    if (2 * static_cast<std::size_t>(count_) >= slots_.size()) grow();
    for (std::size_t k = hash.value();; ++k) {
      Slot& slot = slots_[k & (slots_.size() - 1)];
      if (slot.position == kNone) {
        slot = {hash.value(), count_};
        return count_++;
      }
      if (slot.hash == hash.value() && equals(slot.position)) return slot.position;
    }
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    Index position = kNone;
  };

  void grow() {
    const auto size = static_cast<std::size_t>(to_index(slots_.empty() ? 8 : 4 * slots_.size()));
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(size))) {
      if (slot.position == kNone) continue;
      std::size_t k = slot.hash;
      while (slots_[k & (size - 1)].position != kNone) ++k;
      slots_[k & (size - 1)] = slot;
    }
  }

  std::vector<Slot> slots_;
  Index count_ = 0;
};

}  // namespace keel::expression
