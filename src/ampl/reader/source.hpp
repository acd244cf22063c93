// The bytes of a file: unpacked if it is compressed with gzip, and in UTF-8 with no byte-order mark
// if it begins with one.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

namespace keel::ampl {

// Failures throw std::runtime_error with the cause, but not the path.
class Source {
 public:
  static Source from_file(const std::string& path);
  static Source from_bytes(std::string bytes);

  // Known in advance, so that the counts in a file can be checked against it.
  std::int64_t size() const { return size_; }

  // Returns the number of bytes written, which is less than `capacity` only at the end.
  std::size_t read(char* buffer, std::size_t capacity);

 private:
  // A plain file is read piece by piece. Anything else is held whole, to learn its size.
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, nullptr};
  std::string bytes_;
  std::size_t position_ = 0;
  std::int64_t size_ = 0;
};

}  // namespace keel::ampl
