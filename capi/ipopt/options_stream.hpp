// Reads the text of an ipopt.opt.
#pragma once

#include <optional>
#include <string_view>

#include "IpOptionsList.hpp"

namespace keel::ipopt {

// Applies every line, or returns the list of bad lines and leaves `entries` unchanged.
std::optional<std::string> read_options(std::string_view bytes, bool allow_clobber,
                                        Ipopt::OptionsList::Entries& entries,
                                        const Ipopt::Journalist& journalist);

// The bytes of the file, or nothing if there is none. Throws a Refusal if it cannot be read.
std::optional<std::string> read_if_present(const std::string& path);

// Empty for a stream that could not be opened.
std::string read_to_end(std::istream& stream);

}  // namespace keel::ipopt
