#include "linalg/kkt/buffer.hpp"

#include <new>

namespace keel {

SpareRoom::SpareRoom(std::size_t count) : bytes_(count * sizeof(double)) {
  constexpr std::size_t kManyBytes = std::size_t{256} << 10;
  if (bytes_ < kManyBytes) {
    few_.reserve(count);
    return;
  }
  mapped_ = platform::reserve_pages(bytes_);
  if (mapped_ == nullptr) throw std::bad_alloc();
}

SpareRoom::~SpareRoom() {
  if (mapped_ != nullptr) platform::release_pages(mapped_, bytes_);
}

}  // namespace keel
