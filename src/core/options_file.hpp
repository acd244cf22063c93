// The options file: lines of `name value` or `name=value`.
#pragma once

#include "core/option_text.hpp"

namespace keel {

// Applies every line, or throws an Error that names the line and leaves `options` unchanged.
void read_options_file(OptionCatalog catalog, const char* path, Options& options);

}  // namespace keel
