// The names of variables and constraints, from the .col and .row files beside a model.
#pragma once

#include <string>
#include <vector>

#include "ampl/nl_file.hpp"

namespace keel::ampl {

struct Names {
  std::vector<std::string> list;  // one for each, or empty
  std::string warning;            // why a file that exists was not used
};

Names read_variable_names(const NlFile& model);
Names read_constraint_names(const NlFile& model);

}  // namespace keel::ampl
