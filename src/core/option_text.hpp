// Options as users name and write them. Nothing here depends on the locale. Whatever is refused
// throws an Error with KEEL_ERROR_OPTION that names the option, the value and the rule.
#pragma once

#include <string>

#include "core/option.hpp"
#include "core/option_words.hpp"

namespace keel {

// Every table of options the library has.
using OptionCatalog = std::span<const OptionTable>;

// In any letter case; null for an unknown name.
const Option* lookup_option(OptionCatalog catalog, std::string_view name) noexcept;

// The same, but an unknown name is refused. The message gives the equivalent of an option of
// Ipopt's, or the known name that it may be a misspelling of.
const Option& require_option(OptionCatalog catalog, std::string_view name);

// Sets an option of any kind from text, and gives its value as text.
void set_option_text(Options& options, const Option& option, std::string_view text);
std::string option_text(const Options& options, const Option& option);

// The value to store for this text, or for this number. Not for a path.
double parse_option(const Option& option, std::string_view text);
double check_option_number(const Option& option, double value);

// A stored value as text that parse_option reads back exactly.
std::string format_option(const Option& option, double value);

// The values the option takes, in words.
std::string describe_option_values(const Option& option);

}  // namespace keel
