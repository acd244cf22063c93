// Threads that share out numbered tasks with the calling thread.
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace keel {

class WorkerPool {
 public:
  // `threads` counts the caller. If the system refuses some, the others do their share.
  explicit WorkerPool(int threads);
  ~WorkerPool();
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;

  // Calls task(0), ..., task(count - 1), and returns when all have. Rethrows what one throws.
  template <class Task>
  void run(int count, const Task& task) {
    run(count, &task, [](const void* data, int k) { (*static_cast<const Task*>(data))(k); });
  }

 private:
  using Call = void (*)(const void*, int);

  void run(int count, const void* data, Call call);
  void take_tasks(std::unique_lock<std::mutex>& lock);
  void serve();
  void stop();

  std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable finished_;
  const void* data_ = nullptr;
  Call call_ = nullptr;
  int count_ = 0;
  int taken_ = 0;
  int done_ = 0;
  bool stopping_ = false;
  std::exception_ptr failure_;
  std::vector<std::thread> threads_;
};

}  // namespace keel
