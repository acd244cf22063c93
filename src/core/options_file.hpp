// The options file: lines of `name value` or `name=value`.
#pragma once

#include "core/option_text.hpp"

namespace keel {

// Applies every line, or throws an Error that names the bad lines and leaves `options` unchanged.
void read_options_file(OptionCatalog catalog, const char* path, Options& options);

// The same for the bytes of such a file, in UTF-8, UTF-16 or UTF-32.
void read_options_text(OptionCatalog catalog, std::string_view bytes, Options& options);

// ---- Parts that the reader of ipopt.opt shares ----

// Throws an Error if the file is unreadable or too large.
std::string read_options_bytes(const char* path);

// The bytes as UTF-8, with \n for line endings and ASCII for typographic blanks, quotes and signs.
std::string decode_options(std::string_view bytes);

// The faults of one file, gathered for one message.
class BadLines {
 public:
  void add(int number, std::string_view cause);
  bool empty() const { return count_ == 0; }

  // "line 3: cause", or a count and then a line for each of the first few dozen.
  std::string describe() const;

 private:
  std::string list_;
  int listed_ = 0;
  int count_ = 0;
};

}  // namespace keel
