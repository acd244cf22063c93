// The options file: lines of `name value` or `name=value`.
#pragma once

#include "core/option_text.hpp"

namespace keel {

// Applies every line, or throws an Error that names the line and leaves `options` unchanged.
void read_options_file(OptionCatalog catalog, const char* path, Options& options);

// The same for the bytes of such a file, in UTF-8, UTF-16 or UTF-32.
void read_options_text(OptionCatalog catalog, std::string_view bytes, Options& options);

}  // namespace keel
