#include "ampl/reader/source.hpp"

#include <iconv.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <utility>

namespace keel::ampl {
namespace {

[[noreturn]] void fail_with_errno() { throw std::runtime_error(std::strerror(errno)); }

constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

bool is_utf16(std::string_view start) {
  return start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff");
}

bool is_plain(std::FILE* file) {
  std::array<char, kUtf8Mark.size()> first{};
  const std::string_view start(first.data(), std::fread(first.data(), 1, first.size(), file));
  std::rewind(file);
  return !start.starts_with("\x1f\x8b") && !is_utf16(start) && start != kUtf8Mark;
}

// PowerShell writes redirected output in UTF-16.
std::string from_utf16(std::string& bytes) {
  const iconv_t converter = iconv_open("UTF-8", "UTF-16");
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw std::runtime_error("the file is in UTF-16; save it as ASCII or UTF-8");
  }
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> owner(converter,
                                                                                iconv_close);
  std::string text(bytes.size() / 2 * 3, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  if (in_left > 0)
    throw std::runtime_error("the file begins as UTF-16, but is truncated or damaged");
  text.resize(text.size() - out_left);
  return text;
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
  if (!is_plain(source.file_.get())) return from_bytes(read_whole(path));
  source.size_ = static_cast<std::int64_t>(size);
  return source;
}

Source Source::from_bytes(std::string bytes) {
  if (is_utf16(bytes)) bytes = from_utf16(bytes);
  if (bytes.starts_with(kUtf8Mark)) bytes.erase(0, kUtf8Mark.size());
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

}  // namespace keel::ampl
