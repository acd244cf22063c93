#include "linalg/kkt/worker_pool.hpp"

#include <system_error>
#include <utility>

namespace keel {

WorkerPool::WorkerPool(int threads) {
  try {
    for (int k = 1; k < threads; ++k) threads_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    return;
  } catch (...) {
    stop();
    throw;
  }
}

WorkerPool::~WorkerPool() { stop(); }

void WorkerPool::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  posted_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void WorkerPool::run(int count, const void* data, Call call) {
  std::unique_lock lock(mutex_);
  data_ = data;
  call_ = call;
  count_ = count;
  taken_ = done_ = 0;
  posted_.notify_all();
  take_tasks(lock);
  finished_.wait(lock, [this] { return done_ == count_; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void WorkerPool::take_tasks(std::unique_lock<std::mutex>& lock) {
  while (taken_ < count_) {
    const int task = taken_++;
    std::exception_ptr failure;
    lock.unlock();
    try {
      call_(data_, task);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) failure_ = failure;
    if (++done_ == count_) finished_.notify_one();
  }
}

void WorkerPool::serve() {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    take_tasks(lock);
    posted_.wait(lock, [this] { return stopping_ || taken_ < count_; });
  }
}

}  // namespace keel
