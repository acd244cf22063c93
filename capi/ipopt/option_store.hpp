// The rules by which an OptionsList takes names and values.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "IpOptionsList.hpp"
#include "core/option_ipopt.hpp"

namespace keel::ipopt {

// Begins the stored name of each of Keel's own options. A program may write it too, to reach an
// option whose name Ipopt also has.
inline constexpr std::string_view kKeelPrefix = "keel.";

// The executable declares an option of its own by an entry under this key. It takes any value.
std::string program_key(std::string_view name);

struct OptionName {
  std::string key;                      // in OptionsList::Entries
  const IpoptOption* theirs = nullptr;  // null for one of Keel's own
};

// Ipopt's options may have a prefix, such as "resto.". Nothing for an unknown name.
std::optional<OptionName> resolve_option(std::string_view name);

// Stores a value that is written as text, or else returns why it is refused. `kind` is the type
// that the program gave it, if any. A locked option keeps its value, with a warning.
std::optional<std::string> store_option(Ipopt::OptionsList::Entries& entries, std::string_view name,
                                        std::optional<IpoptOption::Kind> kind,
                                        Ipopt::OptionsList::Entry entry,
                                        const Ipopt::Journalist* journalist);

// The default, as text.
std::string initial_value(const OptionName& name);

}  // namespace keel::ipopt
