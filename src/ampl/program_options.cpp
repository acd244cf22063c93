#include "ampl/program_options.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <memory>
#include <stdexcept>

#include "core/option_text.hpp"
#include "keel/keel.h"

namespace keel::ampl {
namespace {

struct Flag {
  Option option;
  bool ProgramOptions::*member;
};

constexpr Flag kFlags[] = {
    {flag_option("relax_integrality", false, "Treat integer variables as continuous."),
     &ProgramOptions::relax_integrality},
    {flag_option("acceptable_as_solved", false,
                 "Report an acceptable ending with the code 1 instead of 100, so that modelling "
                 "systems count it as solved."),
     &ProgramOptions::acceptable_as_solved},
    {flag_option("fail_on_refusal", false,
                 "Exit with status 1 after a refusal even with -AMPL, so that Pyomo shows the "
                 "cause."),
     &ProgramOptions::fail_on_refusal},
    {flag_option("find_dependent_constraints", false,
                 "After the solve, print the groups of constraints that depend on each other."),
     &ProgramOptions::find_dependent_constraints},
    {flag_option("run_sens", false,
                 "Estimate the solution for the parameters in sIPOPT's suffixes sens_state_1 and "
                 "sens_state_value_1."),
     &ProgramOptions::run_sens},
    {flag_option("compute_red_hessian", false,
                 "Give the inverse reduced Hessian for the variables with sIPOPT's suffix "
                 "red_hessian."),
     &ProgramOptions::compute_red_hessian},
};

constexpr Option kSensSteps =
    integer_option("n_sens_steps", 1, 0, 1000, "The number of estimates that run_sens makes.");

void print_option(const char* name, const char* help, const char* values, const char* initial) {
  std::printf("%-28s %s Takes %s. Default: %s.\n", name, help, values,
              *initial != 0 ? initial : "none");
}

}  // namespace

std::vector<Setting> take_program_options(const std::vector<Setting>& settings,
                                          ProgramOptions& options) {
  std::vector<Setting> others;
  std::exception_ptr bad_value;
  for (const Setting& setting : settings) {
    const Flag* flag = std::ranges::find_if(
        kFlags, [&](const Flag& known) { return same_word(setting.name, known.option.name); });
    if (flag == std::end(kFlags) && !same_word(setting.name, kSensSteps.name)) {
      others.push_back(setting);
      continue;
    }
    try {
      if (flag == std::end(kFlags)) {
        options.n_sens_steps = static_cast<int>(parse_option(kSensSteps, setting.value));
      } else {
        options.*flag->member = parse_option(flag->option, setting.value) != 0;
      }
    } catch (const std::runtime_error&) {
      bad_value = std::current_exception();
    }
  }
  if (bad_value) std::rethrow_exception(bad_value);
  return others;
}

void print_options() {
  keel_solver* fresh = nullptr;
  if (keel_create(&fresh, 0, 0) != KEEL_OK) throw std::bad_alloc();
  const std::unique_ptr<keel_solver, decltype(&keel_destroy)> owner(fresh, keel_destroy);
  keel_set_number_option(fresh, "print_level", kDefaultPrintLevel);

  for (int index = 0; keel_option_name(index) != nullptr; ++index) {
    const char* name = keel_option_name(index);
    std::array<char, 256> values{};
    std::array<char, 64> initial{};
    keel_option_values(name, values.data(), values.size());
    keel_get_option(fresh, name, initial.data(), initial.size());
    print_option(name, keel_option_help(name), values.data(), initial.data());
  }
  for (const Flag& flag : kFlags) {
    print_option(flag.option.name, flag.option.help, "yes or no",
                 ProgramOptions{}.*flag.member ? "yes" : "no");
  }
  print_option(kSensSteps.name, kSensSteps.help, describe_option_values(kSensSteps).c_str(),
               format_option(kSensSteps, kSensSteps.initial).c_str());
  std::printf("%-28s %s\n", "options_file", "Reads further options from this file.");
  std::printf("%-28s %s\n", "version", "Prints the version before solving. Takes no value.");
}

}  // namespace keel::ampl
