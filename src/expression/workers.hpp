// Shares a loop among threads. Its iterations are independent, so the results do not depend on
// which thread runs which.
#pragma once

#include <algorithm>
#include <atomic>

#include "expression/index.hpp"
#include "linalg/kkt/worker_pool.hpp"

namespace keel::expression {

class Workers {
 public:
  explicit Workers(int threads) : threads_(threads), pool_(threads) {}

  int threads() const { return threads_; }

  // Calls task(part, worker) for parts that cover `range`. `worker` is less than threads(), and
  // differs between calls that run at once. `grain` iterations should take some tens of
  // microseconds, which is what it costs to wake a thread.
  template <class Task>
  void share(Range range, Index grain, const Task& task) {
    const Index parts = range.size() / grain;
    if (threads_ == 1 || parts < 2) return task(range, 0);
    std::atomic<Index> next = 0;
    pool_.run(std::min(threads_, parts), [&](int worker) {
      for (Index part = next++; part < parts; part = next++) {
        const Index begin = range.begin + part * grain;
        task(Range{begin, part + 1 < parts ? begin + grain : range.end}, worker);
      }
    });
  }

 private:
  int threads_;
  WorkerPool pool_;
};

}  // namespace keel::expression
