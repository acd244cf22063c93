// Storage that is not initialized, so that room which is never used costs no physical memory.
#pragma once

#include <algorithm>
#include <memory>

namespace keel {

template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : data_(new T[size]), size_(size) {}

  // Makes room for `size` entries, keeping the first `kept`.
  void reserve(std::size_t size, std::size_t kept = 0) {
    if (size <= size_) return;
    Buffer larger(std::max(size, 2 * size_));
    std::copy_n(data(), kept, larger.data());
    *this = std::move(larger);
  }

  T* data() { return data_.get(); }
  const T* data() const { return data_.get(); }
  T& operator[](std::size_t k) { return data_[k]; }
  const T& operator[](std::size_t k) const { return data_[k]; }

 private:
  std::unique_ptr<T[]> data_;  // NOLINT(modernize-avoid-c-arrays): a vector would write zeros
  std::size_t size_ = 0;
};

// A buffer filled from the bottom. Growing it may move it.
template <class T>
class Stack : public Buffer<T> {
 public:
  // Returns the first of `count` new entries.
  T* grow(std::size_t count) {
    this->reserve(used_ + count, used_);
    used_ += count;
    return this->data() + (used_ - count);
  }
  void shrink(std::size_t size) { used_ = size; }
  std::size_t size() const { return used_; }

 private:
  std::size_t used_ = 0;
};

}  // namespace keel
