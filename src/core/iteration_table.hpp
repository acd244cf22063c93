// The lines of the iteration table.
#pragma once

#include "core/monitor.hpp"

namespace keel {

std::string table_header();
std::string table_row(std::int64_t iteration, const Measures& measures, const Progress& progress);

}  // namespace keel
