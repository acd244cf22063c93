// A TestProblem from an AMPL file, so that both solvers call the same functions.
#pragma once

#include <filesystem>

#include "problems/test_problem.hpp"

namespace keel::bench {

// Takes .nl and .nl.gz. Throws std::runtime_error for a bad file.
test::TestProblem read_problem(const std::filesystem::path& path);

}  // namespace keel::bench
