// A constant sparse matrix, as a list of entries, that is applied to the numbers of a TermStore.
#pragma once

#include <vector>

#include "expression/workers.hpp"

namespace keel::expression {

class SparseMap {
 public:
  struct Entry {
    Index to;
    Index from;
    double coefficient;
  };

  std::vector<Entry> entries;

  // Says that the entries before `position` write to other places than those from there on, so
  // that threads may part there. Positions must ascend.
  void allow_split(std::size_t position) {
    constexpr std::size_t kEntriesForAThread = 1 << 14;
    if (position - splits_.back() >= kEntriesForAThread) splits_.push_back(to_index(position));
  }

  // out[to] += coefficient * in[from], in the order of the entries.
  void add_product(const double* in, double* out, Workers& workers) const {
    const auto parts = static_cast<Index>(splits_.size());
    workers.share({0, parts}, 1, [&](Range part, int /*worker*/) {
      const Entry* const end =
          entries.data() + (part.end < parts ? splits_[part.end] : entries.size());
      for (const Entry* entry = entries.data() + splits_[part.begin]; entry != end; ++entry) {
        out[entry->to] += entry->coefficient * in[entry->from];
      }
    });
  }

 private:
  std::vector<Index> splits_ = {0};
};

}  // namespace keel::expression
