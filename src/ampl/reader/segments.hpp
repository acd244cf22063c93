// What follows the header of an .nl file: segments, each of which begins with a letter.
#pragma once

#include "ampl/nl_file.hpp"
#include "ampl/reader/header.hpp"
#include "ampl/reader/scanner.hpp"

namespace keel::ampl {

// Fills the model's sense, data, suffixes and solver, and checks them against the header.
void read_segments(Scanner& scanner, const Header& header, NlFile& model);

}  // namespace keel::ampl
