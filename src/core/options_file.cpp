#include "core/options_file.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "core/status.hpp"
#include "core/text.hpp"

namespace keel {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kLargestFile = std::size_t{1} << 20;  // bytes; see docs/limits.md

// Bytes of the list of bad lines, so that the message fits in the handle.
constexpr std::size_t kLongestList = 3000;

// What editors and word processors put, in UTF-8, where ASCII was typed.
constexpr std::pair<std::string_view, std::string_view> kPlainForms[] = {
    {"\r\n", "\n"},         {"\r", "\n"},           {"\x1A", ""},  // DOS's end of file
    {"\xEF\xBB\xBF", ""},                                          // byte-order mark
    {"\xE2\x80\x8B", ""},                                          // zero-width space
    {"\xC2\xA0", " "},      {"\xE2\x80\xAF", " "},                 // no-break spaces
    {"\xE2\x88\x92", "-"},                                         // minus sign
    {"\xE2\x80\x98", "'"},  {"\xE2\x80\x99", "'"},                 // curly quotes
    {"\xE2\x80\x9C", "\""}, {"\xE2\x80\x9D", "\""},
};

Error file_error(const char* path, std::string_view cause) {
  return {KEEL_ERROR_OPTION, text("the options file ", path, cause)};
}

struct Encoding {
  std::size_t width = 1;  // bytes in a code unit
  bool big_endian = false;
};

// By the byte-order mark or, with none, by the zero bytes of a first character that is ASCII.
Encoding detect_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return {};
  if (bytes.starts_with("\0\0"sv)) return {4, true};
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return {2, true};
  if (!bytes.starts_with("\xFF\xFE") && bytes[1] != 0) return {};
  return {bytes.substr(2, 2) == "\0\0"sv ? 4U : 2U, false};
}

// Characters past U+FFFF mean something only in comments, so they need not survive.
void append_utf8(std::string& out, std::uint32_t code) {
  const auto tail = [](std::uint32_t bits) { return static_cast<char>(0x80 | (bits & 0x3F)); };
  if (code < 0x80) {
    out += static_cast<char>(code);
  } else if (code < 0x800) {
    out += {static_cast<char>(0xC0 | (code >> 6)), tail(code)};
  } else if (code < 0x10000) {
    out += {static_cast<char>(0xE0 | (code >> 12)), tail(code >> 6), tail(code)};
  } else {
    out += '?';
  }
}

std::string to_utf8(std::string_view bytes) {
  const auto [width, big_endian] = detect_encoding(bytes);
  if (width == 1) return std::string(bytes);
  std::string out;
  for (; bytes.size() >= width; bytes.remove_prefix(width)) {
    std::uint32_t code = 0;
    for (std::size_t k = 0; k < width; ++k) {
      code = (code << 8) | static_cast<unsigned char>(bytes[big_endian ? k : width - 1 - k]);
    }
    append_utf8(out, code);
  }
  if (!bytes.empty()) out += '\0';  // a cut character makes its line an error
  return out;
}

std::string to_plain_text(std::string_view rest) {
  std::string out;
  while (!rest.empty()) {
    std::pair form(rest.substr(0, 1), rest.substr(0, 1));
    for (const auto& candidate : kPlainForms) {
      if (!rest.starts_with(candidate.first)) continue;
      form = candidate;
      break;
    }
    out += form.second;
    rest.remove_prefix(form.first.size());
  }
  return out;
}

void apply_line(OptionCatalog catalog, std::string_view line, Options& options) {
  if (line.find('\0') != std::string_view::npos) {
    throw Error(KEEL_ERROR_OPTION, "this is not text in UTF-8 or UTF-16, or it is cut short");
  }
  line = trim_blanks(line.substr(0, line.find('#')));
  if (line.empty()) return;

  const std::string_view name = line.substr(0, line.find_first_of("= \t"));
  const Option& option = require_option(catalog, name);
  std::string_view value = trim_blanks(line.substr(name.size()));
  if (value.starts_with('=')) value.remove_prefix(1);
  if (value.empty()) {
    throw Error(KEEL_ERROR_OPTION, text("option ", option.name, " has no value: it takes ",
                                        describe_option_values(option)));
  }
  set_option_text(options, option, value);
}

}  // namespace

// Stops at the limit, so an endless stream is refused as quickly as a large file.
std::string read_options_bytes(const char* path) {
  const auto unreadable = [path] {
    const int cause = errno;
    return file_error(path, text(" cannot be read: ", std::generic_category().message(cause)));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path, "rb"), std::fclose);
  if (!file) throw unreadable();
  std::string bytes;
  std::array<char, 4096> block{};
  for (std::size_t count = block.size(); count == block.size();) {
    count = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) throw unreadable();
    bytes.append(block.data(), count);
    if (bytes.size() > kLargestFile) {
      throw file_error(path, text(" is larger than the limit of ", kLargestFile, " bytes"));
    }
  }
  return bytes;
}

std::string decode_options(std::string_view bytes) { return to_plain_text(to_utf8(bytes)); }

void BadLines::add(int number, std::string_view cause) {
  ++count_;
  if (list_.size() >= kLongestList) return;
  list_ += text("\n  line ", number, ": ", cause);
  ++listed_;
}

std::string BadLines::describe() const {
  if (count_ == 1) return std::string(trim_blanks(list_));
  return text(count_, " bad lines:", list_,
              count_ > listed_ ? text("\n  and ", count_ - listed_, " more") : "");
}

void read_options_text(OptionCatalog catalog, std::string_view bytes, Options& options) {
  const std::string plain = decode_options(bytes);
  BadLines bad;
  Options changed = options;
  std::string_view rest = plain;
  for (int number = 1; !rest.empty(); ++number) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), line.size() + 1));
    try {
      apply_line(catalog, line, changed);
    } catch (const Error& error) {
      bad.add(number, error.what());
    }
  }
  if (!bad.empty()) throw Error(KEEL_ERROR_OPTION, bad.describe());
  options = std::move(changed);
}

void read_options_file(OptionCatalog catalog, const char* path, Options& options) {
  const std::string bytes = read_options_bytes(path);
  try {
    read_options_text(catalog, bytes, options);
  } catch (const Error& error) {
    throw file_error(path, text(", ", error.what()));
  }
}

}  // namespace keel
