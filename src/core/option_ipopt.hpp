// The table of Ipopt's options. Keel's own parser uses it to name the equivalent of an option that
// it refuses, and libkeel-ipopt to check what a program sets.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace keel {

struct IpoptOption {
  enum class Kind { kReal, kInteger, kText };

  const char* name;
  Kind kind;
  const char* initial;
  const char* values;  // an interval such as "(0, 1]", choices such as "no|yes", or "" for any

  // What a user of Keel's own interface writes instead. "" if the option takes effect only through
  // libkeel-ipopt, and null if it has no effect there either.
  const char* equivalent = nullptr;

  bool has_effect() const { return equivalent != nullptr; }

  // The value in standard form, with a choice in lower case, or nothing if the option does not take
  // it.
  std::optional<std::string> parse(std::string_view word) const;

  // The values it takes, in words.
  std::string describe_values() const;
};

std::span<const IpoptOption> ipopt_options() noexcept;

// In any letter case; null for an unknown name.
const IpoptOption* lookup_ipopt_option(std::string_view name) noexcept;

}  // namespace keel
