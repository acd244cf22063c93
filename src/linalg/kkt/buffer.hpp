// Storage that is not initialized, so that room which is never used costs no physical memory.
#pragma once

#include <algorithm>
#include <memory>

#include "platform/memory.hpp"

namespace keel {

template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : storage_(new T[size + kAlignment / sizeof(T)]), size_(size) {
    void* first = storage_.get();
    std::size_t bytes = size * sizeof(T) + kAlignment;
    data_ = static_cast<T*>(std::align(kAlignment, size * sizeof(T), first, bytes));
    platform::prefer_huge_pages(data(), size * sizeof(T));
  }

  // Makes room for `size` entries, keeping the first `kept`.
  void reserve(std::size_t size, std::size_t kept = 0) {
    if (size <= size_) return;
    Buffer larger(std::max(size, 2 * size_));
    std::copy_n(data(), kept, larger.data());
    *this = std::move(larger);
  }

  T* data() { return data_; }
  const T* data() const { return data_; }
  T& operator[](std::size_t k) { return data_[k]; }
  const T& operator[](std::size_t k) const { return data_[k]; }

 private:
  static constexpr std::size_t kAlignment = 32;  // bytes, for vector instructions

  std::unique_ptr<T[]> storage_;
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

// Numbers that are seldom needed. Many of them are kept apart from the heap, whose huge pages would
// make them resident unused.
class SpareRoom {
 public:
  explicit SpareRoom(std::size_t count);
  ~SpareRoom();
  SpareRoom(const SpareRoom&) = delete;
  SpareRoom& operator=(const SpareRoom&) = delete;

  double* data() { return mapped_ != nullptr ? static_cast<double*>(mapped_) : few_.data(); }

 private:
  std::size_t bytes_;
  void* mapped_ = nullptr;
  Buffer<double> few_;
};

// A buffer filled from the bottom. Growing it may move it.
template <class T>
class Stack : public Buffer<T> {
 public:
  // Returns the first of `count` new entries. `spare` more may be written.
  T* grow(std::size_t count, std::size_t spare = 0) {
    this->reserve(used_ + count + spare, used_);
    used_ += count;
    return this->data() + (used_ - count);
  }
  void shrink(std::size_t size) { used_ = size; }
  std::size_t size() const { return used_; }

 private:
  std::size_t used_ = 0;
};

}  // namespace keel
