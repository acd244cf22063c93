// The one place where sums and maxima become global when vectors are spread over ranks.
#pragma once

#include <new>

#include "keel/keel.h"
#include "linalg/vector.hpp"

namespace keel {

// Every call is collective and costs one message, so batch: gather local values, then sum() once.
// A serial Reducer leaves values as they are.
class Reducer {
 public:
  Reducer() = default;
  Reducer(int rank, keel_reduce_fn reduce, void* user);

  bool distributed() const { return reduce_ != nullptr; }
  int rank() const { return rank_; }

  void sum(Span values) const { reduce(values, KEEL_REDUCE_SUM); }
  void max(Span values) const { reduce(values, KEEL_REDUCE_MAX); }
  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  bool any(bool flag) const { return max(flag ? 1.0 : 0.0) > 0; }

  double dot(View a, View b) const { return sum(keel::dot(a, b)); }
  double norm2(View v) const { return std::sqrt(dot(v, v)); }
  double norm_inf(View v) const { return max(keel::norm_inf(v)); }

  // The sum of `count` over the ranks before this one: the global index of a slice's first entry.
  std::int64_t offset(Index count) const;

  // Runs an action that allocates and is not collective. If any rank runs out of memory, all throw.
  template <class Action>
  void together(Action action) const {
    try {
      action();
    } catch (const std::bad_alloc&) {
      any(true);
      throw;
    }
    if (any(false)) throw std::bad_alloc();
  }

  std::int64_t count() const { return count_; }
  void reset_count() { count_ = 0; }

 private:
  void reduce(Span values, int operation) const;

  int rank_ = 0;
  keel_reduce_fn reduce_ = nullptr;
  void* user_ = nullptr;
  mutable std::int64_t count_ = 0;
};

}  // namespace keel
