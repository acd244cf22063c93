#include "ampl/reader/source.hpp"

#include <zlib.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <stdexcept>
#include <utility>

namespace keel::ampl {
namespace {

[[noreturn]] void fail_with_errno() { throw std::runtime_error(std::strerror(errno)); }

bool starts_as_gzip(std::FILE* file) {
  constexpr std::array<unsigned char, 2> kMagic = {0x1f, 0x8b};
  std::array<unsigned char, 2> first{};
  const bool matches = std::fread(first.data(), first.size(), 1, file) == 1 && first == kMagic;
  std::rewind(file);
  return matches;
}

// zlib passes uncompressed input through, so this also serves for pipes.
std::string read_whole(const std::string& path) {
  constexpr unsigned kPiece = 1 << 18;
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) fail_with_errno();
  gzbuffer(file.get(), kPiece / 4);
  std::string bytes;
  for (int count = 1; count > 0;) {
    const std::size_t size = bytes.size();
    bytes.resize(size + kPiece);
    count = gzread(file.get(), &bytes[size], kPiece);
    bytes.resize(size + std::max(count, 0));
  }
  int error = Z_OK;
  gzerror(file.get(), &error);
  if (error == Z_ERRNO) fail_with_errno();
  if (error == Z_BUF_ERROR) throw std::runtime_error("the compressed file is truncated");
  if (error == Z_MEM_ERROR) throw std::bad_alloc();
  if (error != Z_OK) throw std::runtime_error("the compressed file is damaged");
  return bytes;
}

}  // namespace

Source Source::from_file(const std::string& path) {
  std::error_code not_regular;
  const std::uintmax_t size = std::filesystem::file_size(path, not_regular);
  if (not_regular) return from_bytes(read_whole(path));

  Source source;
  source.file_ = {std::fopen(path.c_str(), "rb"), std::fclose};
  if (!source.file_) fail_with_errno();
  if (starts_as_gzip(source.file_.get())) return from_bytes(read_whole(path));
  source.size_ = static_cast<std::int64_t>(size);
  return source;
}

Source Source::from_bytes(std::string bytes) {
  Source source;
  source.size_ = std::ssize(bytes);
  source.bytes_ = std::move(bytes);
  return source;
}

std::size_t Source::read(char* buffer, std::size_t capacity) {
  if (!file_) {
    const std::size_t count = bytes_.copy(buffer, capacity, position_);
    position_ += count;
    return count;
  }
  const std::size_t count = std::fread(buffer, 1, capacity, file_.get());
  if (std::ferror(file_.get()) != 0) fail_with_errno();
  return count;
}

std::string_view without_byte_order_mark(std::string_view start) {
  constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";
  if (start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff")) {
    throw std::runtime_error("the file is in UTF-16; save it as ASCII or UTF-8");
  }
  return start.substr(start.starts_with(kUtf8Mark) ? kUtf8Mark.size() : 0);
}

}  // namespace keel::ampl
