// keel model.nl [-AMPL] [name=value ...]: Keel as a solver for AMPL, Pyomo and JuMP.

#include <cstdio>
#include <cstdlib>
#include <exception>

#include "ampl/answer.hpp"
#include "ampl/command_line.hpp"
#include "ampl/process.hpp"
#include "ampl/solve.hpp"
#include "keel/keel.h"

namespace keel::ampl {
namespace {

void print_error(const char* cause) {
  std::fflush(stdout);
  std::fprintf(stderr, "keel: %s\n", cause);
}

void print_version() { std::printf("Keel %s\n", keel_version()); }

int solve_file(const CommandLine& command) {
  if (command.announce_version) print_version();
  name_function_libraries(command);
  NlFile model = read_nl_file(command.path);
  const std::vector<double> start = model.data.start.x;
  ProgramOptions options;
  Answer answer;
  int exit_status = EXIT_SUCCESS;
  try {
    const std::vector<Setting> settings = take_program_options(command.settings, options);
    answer = solve(model, settings, options);
  } catch (const std::exception& error) {
    print_error(error.what());
    answer = refusal(error.what());
    answer.point.x = start;          // without values, AMPL's library skips the result code
    answer.point.x.resize(model.n);  // the file need not give a start

    // Modelling systems read the .sol file only after a zero exit status.
    if (!command.called_by_ampl || options.fail_on_refusal) exit_status = EXIT_FAILURE;
  }
  write_sol_file(model, answer);
  return exit_status;
}

int run(const CommandLine& command) {
  switch (command.action) {
    case CommandLine::Action::kSolve:
      return solve_file(command);
    case CommandLine::Action::kShowUsage:
      print_usage("keel");
      break;
    case CommandLine::Action::kShowVersion:
      print_version();
      break;
    case CommandLine::Action::kListOptions:
      print_options();
      break;
  }
  return EXIT_SUCCESS;
}

}  // namespace
}  // namespace keel::ampl

int main(int argc, char** argv) {
  namespace ampl = keel::ampl;
  ampl::configure_process();
  try {
    return ampl::run(ampl::parse_command_line("keel", {argv + 1, argv + argc}));
  } catch (const std::exception& error) {
    ampl::print_error(error.what());
    return EXIT_FAILURE;
  }
}
