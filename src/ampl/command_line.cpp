#include "ampl/command_line.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <stdexcept>
#include <string_view>

#include "keel/keel.h"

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

// AMPL's form: name=value or name value, separated by blanks.
void parse_settings(std::string_view text, std::vector<Setting>& settings) {
  for (skip(text, kBlanks); !text.empty(); skip(text, kBlanks)) {
    std::string name = take_word(text, kSeparators);
    skip(text, kSeparators);
    settings.push_back({std::move(name), take_word(text, kBlanks)});
  }
}

// The shell has already split the words, so a value runs to the end of its argument.
Setting parse_setting(std::string_view argument) {
  std::string name = take_word(argument, "=");
  skip(argument, "=");
  return {std::move(name), take_word(argument, "")};
}

void parse_flag(std::string_view flag, CommandLine& command) {
  if (flag == "-AMPL") {
    command.called_by_ampl = true;
  } else if (flag == "-v" || flag == "--version") {
    command.action = CommandLine::Action::kShowVersion;
  } else if (flag == "-=") {
    command.action = CommandLine::Action::kListOptions;
  } else if (flag == "-?" || flag == "-h" || flag == "--help") {
    command.action = CommandLine::Action::kShowUsage;
  } else if (flag != "-s") {  // AMPL solvers take -s for "write the .sol file"
    throw std::runtime_error("unknown flag " + std::string(flag) + "; see keel --help");
  }
}

}  // namespace

CommandLine parse_command_line(std::span<char* const> arguments, const char* environment) {
  CommandLine command;
  if (environment != nullptr) parse_settings(environment, command.settings);
  for (const std::string_view argument : arguments) {
    if (argument.starts_with('-')) {
      parse_flag(argument, command);
    } else if (command.path.empty()) {
      command.path = argument;
    } else {
      command.settings.push_back(parse_setting(argument));
    }
  }
  if (command.action == CommandLine::Action::kSolve && command.path.empty()) {
    throw std::runtime_error("no model given; usage: keel model.nl [-AMPL] [name=value ...]");
  }
  return command;
}

void print_usage() {
  std::puts(
      "usage: keel model.nl [-AMPL] [name=value ...]\n"
      "\n"
      "Solves the model and writes model.sol. Options are also read from the environment\n"
      "variable keel_options; those on the command line override them.\n"
      "\n"
      "  -AMPL   the caller reads model.sol and shows its message\n"
      "  -=      list the options\n"
      "  -v      print the version\n"
      "  --help  print this text");
}

void print_options() {
  for (int index = 0; keel_option_name(index) != nullptr; ++index) {
    const char* name = keel_option_name(index);
    std::array<char, 256> values{};
    keel_option_values(name, values.data(), values.size());
    std::printf("%-28s %s Takes %s.\n", name, keel_option_help(name), values.data());
  }
  std::printf("%-28s %s\n", "options_file", "Reads further options from this file.");
}

}  // namespace keel::ampl
