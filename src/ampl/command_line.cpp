#include "ampl/command_line.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

namespace keel::ampl {
namespace {

constexpr std::string_view kBlanks = " \t\r\n";
constexpr std::string_view kSeparators = " \t\r\n=";

void skip(std::string_view& text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

// Removes a word from the front of `text`: quoted, or up to one of `ends`.
std::string take_word(std::string_view& text, std::string_view ends) {
  const bool quoted = text.starts_with('"') || text.starts_with('\'');
  if (quoted) {
    ends = text.substr(0, 1);
    text.remove_prefix(1);
  }
  std::string word(text.substr(0, text.find_first_of(ends)));
  text.remove_prefix(std::min(word.size() + (quoted ? 1 : 0), text.size()));
  return word;
}

// AMPL's form: name=value or name value, separated by blanks. The keyword `version` needs no value.
void parse_settings(std::string_view text, std::vector<Setting>& settings) {
  for (skip(text, kBlanks); !text.empty(); skip(text, kBlanks)) {
    std::string name = take_word(text, kSeparators);
    if (name == "version" && !text.starts_with('=')) {
      settings.push_back({std::move(name), ""});
      continue;
    }
    skip(text, name == "version" ? "=" : kSeparators);
    settings.push_back({std::move(name), take_word(text, kBlanks)});
  }
}

// The shell has already split the words, so a value runs to the end of its argument.
Setting parse_setting(std::string_view argument) {
  std::string name = take_word(argument, "=");
  skip(argument, "=");
  return {std::move(name), take_word(argument, "")};
}

void parse_flag(const std::string& program, std::string_view flag, CommandLine& command) {
  if (flag == "-AMPL") {
    command.called_by_ampl = true;
  } else if (flag == "-v" || flag == "--version") {
    command.action = CommandLine::Action::kShowVersion;
  } else if (flag == "-=" || flag == "--print-options") {
    command.action = CommandLine::Action::kListOptions;
  } else if (flag == "-?" || flag == "-h" || flag == "--help") {
    command.action = CommandLine::Action::kShowUsage;
  } else if (flag != "-s" && flag != "-e") {  // "write the .sol file", "echo no options"
    throw std::runtime_error("unknown flag " + std::string(flag) + "; see " + program + " --help");
  }
}

}  // namespace

CommandLine parse_command_line(const std::string& program, std::span<char* const> arguments) {
  CommandLine command;
  if (const char* environment = std::getenv((program + "_options").c_str())) {
    parse_settings(environment, command.settings);
  }
  for (const std::string_view argument : arguments) {
    if (argument.starts_with('-')) {
      parse_flag(program, argument, command);
    } else if (command.path.empty()) {
      command.path = argument;
    } else {
      command.settings.push_back(parse_setting(argument));
    }
  }
  const auto remove = [&](std::string_view name) {
    return std::erase_if(command.settings, [&](const Setting& s) { return s.name == name; }) > 0;
  };
  command.announce_version = remove("version");
  remove("wantsol");  // every AMPL solver takes it; the file is always written

  if (command.action != CommandLine::Action::kSolve || !command.path.empty()) return command;
  if (!command.announce_version) {
    throw std::runtime_error("no model given; usage: " + program +
                             " model.nl [-AMPL] [name=value ...]");
  }
  command.action = CommandLine::Action::kShowVersion;
  return command;
}

void print_usage(const std::string& program) {
  std::printf(
      "usage: %s model.nl [-AMPL] [name=value ...]\n"
      "\n"
      "Solves the model and writes model.sol. Options are also read from the environment\n"
      "variable %s_options; those on the command line override them.\n"
      "\n"
      "  -AMPL   the caller reads model.sol and shows its message\n"
      "  -=      list the options\n"
      "  -v      print the version\n"
      "  --help  print this text\n",
      program.c_str(), program.c_str());
}

}  // namespace keel::ampl
