// The methods, and with them every option the library has.
#pragma once

#include <array>

#include "core/option_text.hpp"
#include "methods/method.hpp"

namespace keel {

inline constexpr std::size_t kMethodCount = 8;

// Null for a name that is not a method's, such as "auto".
const MethodEntry* find_method(std::string_view name);

OptionCatalog option_catalog();

// The methods of one handle. Each is made when it first runs, and keeps its memory.
class Methods {
 public:
  explicit Methods(const Environment& environment) : environment_(environment) {}

  // Collective.
  Method& get(const MethodEntry& entry);

 private:
  const Environment& environment_;
  std::array<std::unique_ptr<Method>, kMethodCount> made_;
};

}  // namespace keel
