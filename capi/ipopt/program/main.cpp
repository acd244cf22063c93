// ipopt model.nl [-AMPL] [name=value ...]: Keel for modelling systems that call Ipopt or sIPOPT.
#include <cstdlib>
#include <stdexcept>

#include "IpIpoptApplication.hpp"
#include "ampl/command_line.hpp"
#include "ampl/interrupt.hpp"
#include "ampl/process.hpp"
#include "ampl/sol_file.hpp"
#include "core/option_words.hpp"
#include "endings.hpp"
#include "keel/keel.h"
#include "log.hpp"
#include "option_store.hpp"
#include "sensitivity.hpp"
#include "settings.hpp"

namespace keel::ipopt {
namespace {

using Ipopt::IpoptApplication;

// Pyomo takes the first two words for the solver's name and version.
void print_version() {
  std::printf("Ipopt %s interface of Keel %s\n", IPOPT_VERSION, keel_version());
}

void print_options() {
  for (const IpoptOption& option : ipopt_options()) {
    std::printf("%-36s Takes %s.%s\n", option.name, option.describe_values().c_str(),
                option.has_effect() ? "" : " No effect.");
  }
  for (int k = 0; const char* name = keel_option_name(k); ++k) {
    std::printf("%-36s %s\n", text(kKeelPrefix, name).c_str(), keel_option_help(name));
  }
}

// Reports every bad setting before it gives up.
void apply_settings(const std::vector<ampl::Setting>& settings, IpoptApplication& application) {
  std::string faults;
  for (const auto& [given, value] : settings) {
    const std::string name = given == "maxit"    ? "max_iter"
                             : given == "outlev" ? "print_level"
                                                 : given;
    if (name == "halt_on_ampl_error") continue;
    const auto fault = store_option(application.Options()->KeelEntries(), name, std::nullopt,
                                    {value, true, false}, nullptr);
    if (fault) faults += text(faults.empty() ? "" : "\n", *fault);
  }
  if (!faults.empty()) throw std::runtime_error(faults);
}

template <class... Parts>
void warn(IpoptApplication& application, const Parts&... parts) {
  write_line(*application.Jnlst(), Ipopt::J_STRONGWARNING, "Keel: warning: ", parts...);
}

Ipopt::SmartPtr<AnalysedProblem> make_problem(ampl::NlFile& model,
                                              const ampl::ProgramOptions& sipopt,
                                              IpoptApplication& application) {
  if (!model.refusal.empty()) throw std::runtime_error(model.refusal);
  if (!model.paired_variables.empty()) {
    throw std::runtime_error(
        "the model has complementarity constraints, which Ipopt's interface cannot express; solve "
        "it with the program keel");
  }
  const Settings settings(*application.Options());
  if (!model.integer_variables.empty()) {
    warn(application, "treating ", model.integer_variables.size(),
         " integer variable(s) as continuous.");
  }
  const auto scales = [](const ampl::Suffix& suffix) { return suffix.name == "scaling_factor"; };
  if (!settings.user_scaling && std::ranges::any_of(model.suffixes, scales)) {
    warn(application, "the suffix scaling_factor needs nlp_scaling_method=user-scaling.");
  }
  const auto use = [&](ampl::Names names) {
    if (!names.warning.empty()) warn(application, names.warning);
    return std::move(names.list);
  };

  int threads = 1;
  application.Options()->GetIntegerValue("threads", threads, "");
  Ipopt::SmartPtr<AnalysedProblem> problem =
      new AnalysedProblem(model, {threads, settings.has_hessian}, sipopt, application);
  problem->variable_names = use(ampl::read_variable_names(model));
  problem->constraint_names = use(ampl::read_constraint_names(model));
  return problem;
}

bool has_crossed_bounds(const ampl::ModelData& data) {
  return !std::ranges::equal(data.x_lower, data.x_upper, std::less_equal()) ||
         !std::ranges::equal(data.c_lower, data.c_upper, std::less_equal());
}

std::string describe_counts(const Ipopt::SolveStatistics& statistics) {
  int f = 0, g = 0, gradient = 0, jacobian = 0, hessian = 0;
  statistics.NumberOfEvaluations(f, g, gradient, jacobian, hessian);
  return text("iterations=", statistics.IterationCount(), " objective_evals=", f,
              " gradient_evals=", gradient, " hessian_evals=", hessian);
}

// Pyomo's appsi_ipopt reads the file by position: a blank line, one line with the status in the
// words and the capitals of Ipopt's .sol files, and after the values both suffixes.
ampl::Answer answer_for(const ampl::NlFile& model, Ipopt::ApplicationReturnStatus status,
                        std::string cause) {
  const Ending& ending = ending_of(status);
  const char* const sentence =
      status == Ipopt::Maximum_CpuTime_Exceeded ? "Maximum CPU Time Exceeded." : ending.sentence;
  std::ranges::replace(cause, '\n', ' ');
  ampl::Answer answer;
  answer.result = static_cast<ampl::SolveResult>(ending.solve_result);
  answer.message = text("\nKeel ", keel_version(), " in place of Ipopt: ", sentence, " ", cause);
  answer.lower = ampl::BoundSuffix({"ipopt_zL_out"}, model.data.x_lower);
  answer.upper = ampl::BoundSuffix({"ipopt_zU_out"}, model.data.x_upper);
  answer.lower.even_if_empty = answer.upper.even_if_empty = true;
  return answer;
}

// For an answer that needed no solve: the start, with zero duals.
ampl::Point starting_point(const ampl::NlFile& model) {
  ampl::Point point;
  point.x = model.data.start.x;
  point.duals.resize(model.m);
  for (auto* part : {&point.x, &point.lower_duals, &point.upper_duals}) part->resize(model.n);
  return point;
}

// Throws if the model is refused. Crossed bounds are an answer: the model is infeasible.
ampl::Answer solve_model(ampl::NlFile& model, const ampl::ProgramOptions& sipopt,
                         IpoptApplication& application) {
  const Ipopt::SmartPtr<AnalysedProblem> problem = make_problem(model, sipopt, application);
  ampl::stop_on_interrupt();
  const Ipopt::ApplicationReturnStatus status = application.OptimizeTNLP(problem);
  const bool by_ctrl_c = status == Ipopt::User_Requested_Stop && ampl::interrupted != 0;
  const std::string cause = by_ctrl_c ? "Stopped by Ctrl-C." : application.KeelMessage();
  if (IsNull(application.Statistics())) {
    if (!has_crossed_bounds(model.data)) throw std::runtime_error(cause);
    ampl::Answer answer = answer_for(model, Ipopt::Infeasible_Problem_Detected, cause);
    answer.point = starting_point(model);
    return answer;
  }
  ampl::Answer answer =
      answer_for(model, status,
                 text(cause, " ", problem->warning, problem->warning.empty() ? "" : " ",
                      describe_counts(*application.Statistics())));
  answer.point = std::move(problem->result);
  answer.suffixes = std::move(problem->suffixes);
  return answer;
}

// As with Ipopt, a bad option leaves no .sol file.
void solve_file(const ampl::CommandLine& command) {
  if (command.announce_version) print_version();
  IpoptApplication application;
  declare_sipopt_options(application);
  apply_settings(command.settings, application);

  // A bad options file is reported once, on standard error.
  application.Jnlst()->GetJournal("console")->SetAllPrintLevels(Ipopt::J_NONE);
  if (application.Initialize() != Ipopt::Solve_Succeeded) {
    throw std::runtime_error(application.KeelMessage());
  }
  const ampl::ProgramOptions sipopt = take_sipopt_options(application);
  ampl::name_function_libraries(command);
  ampl::NlFile model = ampl::read_nl_file(command.path);
  ampl::Answer answer;
  try {
    answer = solve_model(model, sipopt, application);
  } catch (const std::exception& error) {
    ampl::write_sol_file(model, answer_for(model, Ipopt::Invalid_Problem_Definition, error.what()));
    throw;
  }
  ampl::write_sol_file(model, answer);
}

void run(const ampl::CommandLine& command) {
  using enum ampl::CommandLine::Action;
  if (command.action == kSolve) solve_file(command);
  if (command.action == kShowUsage) ampl::print_usage("ipopt");
  if (command.action == kShowVersion) print_version();
  if (command.action == kListOptions) print_options();
}

}  // namespace
}  // namespace keel::ipopt

int main(int argc, char** argv) {
  keel::ampl::configure_process();
  try {
    keel::ipopt::run(keel::ampl::parse_command_line("ipopt", {argv + 1, argv + argc}));
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::fflush(stdout);
    std::fprintf(stderr, "ipopt (Keel): %s\n", error.what());
    return EXIT_FAILURE;
  }
}
