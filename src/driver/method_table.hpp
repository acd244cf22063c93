// The methods, and with them every option the library has.
#pragma once

#include "core/option_text.hpp"
#include "methods/method.hpp"

namespace keel {

inline constexpr std::size_t kMethodCount = 7;

// Null for a name that is not a method's, such as "auto".
const MethodEntry* find_method(std::string_view name);

OptionCatalog option_catalog();

}  // namespace keel
