#include "ampl/command_line.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

#include "core/option_ipopt.hpp"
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

bool takes_path(std::string_view name) {
  return name.ends_with("_file") || name.ends_with("_file_name") || name.ends_with("lib");
}

bool starts_with_setting(std::string_view text) {
  const std::string name = take_word(text, kSeparators);
  skip(text, kBlanks);
  return text.starts_with('=') &&
         (keel_option_help(name.c_str()) != nullptr || lookup_ipopt_option(name) != nullptr);
}

// An argument is read like the environment variable. But the shell has taken the quotes off
// report_file="my report.html", so a path at the start runs on until another setting begins.
void parse_argument(std::string_view argument, std::vector<Setting>& settings) {
  std::string_view rest = argument;
  std::string name = take_word(rest, kSeparators);
  if (!takes_path(name) || !rest.starts_with('=')) return parse_settings(argument, settings);
  skip(rest, "=");
  if (rest.find_first_of("\"'") == 0) return parse_settings(argument, settings);
  std::size_t end = rest.find_first_of(kBlanks);
  while (end != rest.npos && !starts_with_setting(rest.substr(end + 1))) {
    end = rest.find_first_of(kBlanks, end + 1);
  }
  std::string_view path = rest.substr(0, end);
  rest.remove_prefix(path.size());
  if (!rest.empty()) path = path.substr(0, path.find_last_not_of(kBlanks) + 1);
  settings.push_back({std::move(name), std::string(path)});
  parse_settings(rest, settings);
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
  bool flags_ended = false;  // by --, until the model is named
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const std::string_view argument = arguments[k];
    if (command.path.empty() && (flags_ended || !argument.starts_with('-'))) {
      command.path = argument;
    } else if (argument == "--") {
      flags_ended = true;
    } else if (argument == "-i") {
      if (++k == arguments.size()) throw std::runtime_error("-i needs the path of a library");
      command.function_libraries.emplace_back(arguments[k]);
    } else if (argument.starts_with("-i")) {
      command.function_libraries.emplace_back(argument.substr(2));
    } else if (argument.starts_with('-')) {
      parse_flag(program, argument, command);
    } else {
      parse_argument(argument, command.settings);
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

// That library reads ampl_funclibs, and failing that AMPLFUNC: a path on each line.
void name_function_libraries(const CommandLine& command) {
  if (command.function_libraries.empty()) return;
  std::string lines;
  for (const std::string& path : command.function_libraries) lines += path + "\n";
  for (const char* variable : {"ampl_funclibs", "AMPLFUNC"}) setenv(variable, lines.c_str(), 1);
}

void print_usage(const std::string& program) {
  std::printf(
      "usage: %s model.nl [-AMPL] [name=value ...]\n"
      "\n"
      "Solves the model and writes model.sol. Options are also read from the environment\n"
      "variable %s_options; those on the command line override them.\n"
      "\n"
      "  -AMPL   the caller reads model.sol and shows its message\n"
      "  -i LIB  take imported functions from this library instead of those in AMPLFUNC\n"
      "  --      the next argument is the model, even if it begins with -\n"
      "  -=      list the options\n"
      "  -v      print the version\n"
      "  --help  print this text\n",
      program.c_str(), program.c_str());
}

}  // namespace keel::ampl
