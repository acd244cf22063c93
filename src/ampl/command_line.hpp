// The arguments of an AMPL solver, and its environment variable of options.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace keel::ampl {

struct Setting {
  std::string name;
  std::string value;
};

struct CommandLine {
  enum class Action { kSolve, kShowUsage, kShowVersion, kListOptions };

  Action action = Action::kSolve;
  std::string path;
  bool called_by_ampl = false;
  bool announce_version = false;                // by the keyword `version`
  std::vector<Setting> settings;                // a later one overrides an earlier one
  std::vector<std::string> function_libraries;  // given by -i
};

// Reads the variable named `program` + "_options" too. Throws std::runtime_error for an unknown
// flag or a missing model.
CommandLine parse_command_line(const std::string& program, std::span<char* const> arguments);

// Tells the AMPL Solver Library of the libraries given by -i, if there are any.
void name_function_libraries(const CommandLine& command);

void print_usage(const std::string& program);

}  // namespace keel::ampl
