// The options that concern the log, and what the log says of the options.
#pragma once

#include <set>

#include "IpOptionsList.hpp"

namespace keel::ipopt {

// Opens the file unless it is open already, and sets its level. False if it cannot be opened.
bool open_log_file(Ipopt::Journalist& journalist, const std::string& path,
                   Ipopt::EJournalLevel level, bool append);

// Applies print_level, output_file and their like. Throws a Refusal if the file cannot be opened.
void configure_log(Ipopt::Journalist& journalist, const Ipopt::OptionsList& options);

// Lists the options if asked to, and names those with no effect that are not yet in `noticed`.
void report_options(const Ipopt::Journalist& journalist, const Ipopt::OptionsList& options,
                    std::set<std::string>& noticed);

// A line for each of Ipopt's options, if print_options_documentation asks for it.
void document_options(const Ipopt::Journalist& journalist, const Ipopt::OptionsList& options);

}  // namespace keel::ipopt
