// Threads as ranks. Unlike MPI, they notice when the ranks' reductions do not match, and fail the
// test instead of hanging.
#include <gtest/gtest.h>

#include <condition_variable>
#include <mutex>
#include <thread>

#include "distributed/ranks.hpp"

namespace keel::test {
namespace {

constexpr int kModelSum = -1;  // told apart from the library's operations

class Meeting {
 public:
  explicit Meeting(int count) : offers_(count) {}

  bool reduce(int rank, Span values, int operation) {
    std::unique_lock lock(mutex_);
    offers_[rank] = {values, operation};
    const std::int64_t round = round_;
    if (++present_ == length(offers_) && !broken_) {
      combine();
      changed_.notify_all();
    }
    changed_.wait(lock, [&] { return round_ != round || broken_; });
    return round_ != round;
  }

  // No reduction can be completed once a rank has gone.
  void leave() {
    const std::lock_guard lock(mutex_);
    broken_ = true;
    changed_.notify_all();
  }

 private:
  struct Offer {
    Span values;
    int operation = 0;
  };

  void combine() {
    const Offer& first = offers_.front();
    const std::span<const Offer> others = std::span(offers_).subspan(1);
    broken_ = std::ranges::any_of(others, [&](const Offer& other) {
      return other.operation != first.operation || other.values.size() != first.values.size();
    });
    if (broken_) return;
    for (const Offer& other : others) {
      for (Index k = 0; k < length(first.values); ++k) {
        double& value = first.values[k];
        value = first.operation == KEEL_REDUCE_MAX ? std::max(value, other.values[k])
                                                   : value + other.values[k];
      }
    }
    for (const Offer& other : others) copy(first.values, other.values);
    present_ = 0;
    ++round_;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Offer> offers_;
  Index present_ = 0;
  std::int64_t round_ = 0;
  bool broken_ = false;
};

class ThreadRank final : public Rank {
 public:
  ThreadRank(int index, int count, Meeting& meeting) : Rank(index, count), meeting_(meeting) {}

  void connect(keel_solver* solver) override {
    const auto reduce = [](double* values, std::int64_t size, int operation, void* user) {
      return static_cast<ThreadRank*>(user)->reduce(Span(values, size), operation);
    };
    EXPECT_EQ(keel_set_reduction(solver, index, reduce, this), KEEL_OK);
  }

  void sum(Span values) override { reduce(values, kModelSum); }

  bool in_step() const { return in_step_; }

 private:
  int reduce(Span values, int operation) {
    in_step_ = in_step_ && meeting_.reduce(index, values, operation);
    return in_step_ ? KEEL_OK : KEEL_STOP;
  }

  Meeting& meeting_;
  bool in_step_ = true;
};

}  // namespace

void on_ranks(const std::function<void(Rank&)>& body) {
  constexpr int kCount = 3;
  Meeting meeting(kCount);
  std::vector<std::jthread> threads;
  threads.reserve(kCount);
  for (int index = 0; index < kCount; ++index) {
    threads.emplace_back([&, index] {
      ThreadRank rank(index, kCount, meeting);
      body(rank);
      meeting.leave();
      EXPECT_TRUE(rank.in_step()) << "under MPI, rank " << index << " would hang";
    });
  }
}

}  // namespace keel::test
