#include "ampl/solve.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <stdexcept>
#include <utility>

#include "ampl/answer.hpp"
#include "ampl/interrupt.hpp"
#include "ampl/names.hpp"
#include "ampl/scale_factors.hpp"
#include "ampl/sipopt.hpp"
#include "keel/keel.h"

namespace keel::ampl {
namespace {

std::atomic<keel_solver*> running = nullptr;  // so that Ctrl-C reaches a factorization too

class Running {
 public:
  explicit Running(keel_solver* solver) { running = solver; }
  ~Running() { running = nullptr; }
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
};

// A reader of a pipe sees progress, and a quick solve is not slowed by a system call a line.
void print_line(int /*level*/, const char* line, void* /*user*/) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kFlushInterval(50);
  static Clock::time_point flushed = Clock::now();
  // keel_solve forgets a request that came just before it began, so the request is repeated.
  if (interrupted != 0) keel_request_stop(running);
  std::puts(line);
  if (const Clock::time_point now = Clock::now(); now - flushed >= kFlushInterval) {
    std::fflush(stdout);
    flushed = now;
  }
}

void check(const keel_solver* solver, int code) {
  if (code < 0) throw std::runtime_error(keel_message(solver));
}

void set_options(keel_solver* solver, const std::vector<Setting>& settings) {
  check(solver, keel_set_log_callback(solver, print_line, nullptr));
  check(solver, keel_set_number_option(solver, "print_level", kDefaultPrintLevel));
  for (const auto& [name, value] : settings) {
    check(solver, name == "options_file" ? keel_read_options(solver, value.c_str())
                                         : keel_set_option(solver, name.c_str(), value.c_str()));
  }
}

// The inverse of the conversion in answer.cpp.
void set_start(keel_solver* solver, const Point& start, double sense) {
  std::vector<double> y = start.duals;
  for (double& multiplier : y) multiplier *= -sense;
  std::vector<double> z(std::max(start.lower_duals.size(), start.upper_duals.size()));
  for (const std::vector<double>* duals : {&start.lower_duals, &start.upper_duals}) {
    for (std::size_t j = 0; j < duals->size(); ++j) z[j] -= sense * (*duals)[j];
  }
  check(solver, keel_set_start(solver, start.x.data(), y.empty() ? nullptr : y.data(),
                               z.empty() ? nullptr : z.data()));
}

void set_data(keel_solver* solver, NlFile& model) {
  ModelData data = std::exchange(model.data, {});
  check(solver, keel_set_variable_bounds(solver, data.x_lower.data(), data.x_upper.data()));
  check(solver, keel_set_constraint_bounds(solver, data.c_lower.data(), data.c_upper.data()));
  check(solver,
        keel_set_complementarity(solver, std::ssize(model.paired_variables),
                                 model.paired_variables.data(), model.paired_constraints.data()));
  data.start.lower_duals = model.suffix(Suffix::Owner::kVariables, "keel_zL_in");
  data.start.upper_duals = model.suffix(Suffix::Owner::kVariables, "keel_zU_in");
  set_start(solver, data.start, model.sense);
}

bool option_is(const keel_solver* solver, const char* name, std::string_view expected) {
  std::array<char, 64> value{};
  check(solver, keel_get_option(solver, name, value.data(), value.size()));
  return value.data() == expected;
}

// A part of the model with no factors is left to the automatic scaling.
void set_scaling(keel_solver* solver, const NlFile& model) {
  if (option_is(solver, "scaling", "none")) return;
  const std::vector<double> f = scale_factors(model, Suffix::Owner::kObjectives);
  const std::vector<double> x = scale_factors(model, Suffix::Owner::kVariables);
  const std::vector<double> c = scale_factors(model, Suffix::Owner::kConstraints);
  if (keel_set_scaling(solver, f.empty() ? 0 : f[0], x.empty() ? nullptr : x.data(),
                       c.empty() ? nullptr : c.data()) < 0) {
    throw std::runtime_error(std::string("in the suffix scaling_factor, ") + keel_message(solver) +
                             "; scaling=none ignores the suffix");
  }
}

void set_names(keel_solver* solver, const Names& names,
               int (*set)(keel_solver*, const char* const*)) {
  if (!names.warning.empty()) std::fprintf(stderr, "keel: warning: %s\n", names.warning.c_str());
  if (names.list.empty()) return;
  std::vector<const char*> pointers(names.list.size());
  std::ranges::transform(names.list, pointers.begin(), &std::string::c_str);
  check(solver, set(solver, pointers.data()));
}

void refuse_integer_variables(const NlFile& model) {
  if (model.integer_variables.empty()) return;
  const std::int64_t first = model.integer_variables[0];
  const std::vector<std::string> names = read_variable_names(model).list;
  throw std::runtime_error("the model has integer variables, the first of which is " +
                           (names.empty() ? "variable " + std::to_string(first) : names[first]) +
                           "; set relax_integrality=yes, or use a mixed-integer solver");
}

}  // namespace

Answer solve(NlFile& model, const std::vector<Setting>& settings, const ProgramOptions& options) {
  if (!options.relax_integrality) refuse_integer_variables(model);
  if (!model.refusal.empty()) throw std::runtime_error(model.refusal);
  const auto owner = std::move(model.solver);
  keel_solver* const solver = owner.get();
  set_options(solver, settings);
  const SipoptRequest request(model, options);
  model.imported->load();
  // JuMP knows the second name of each.
  BoundSuffix lower({"keel_zL_out", "lower_bound_duals"}, model.data.x_lower);
  BoundSuffix upper({"keel_zU_out", "upper_bound_duals"}, model.data.x_upper);
  set_data(solver, model);
  set_names(solver, read_variable_names(model), keel_set_variable_names);
  set_names(solver, read_constraint_names(model), keel_set_constraint_names);
  set_scaling(solver, model);

  stop_on_interrupt([] { keel_request_stop(running); });
  const Running guard(solver);
  const int status = keel_solve(solver);
  check(solver, status);
  Answer answer = answer_from(solver, status, model, options.acceptable_as_solved);
  answer.lower = std::move(lower);
  answer.upper = std::move(upper);
  const auto constraints = [&](const double* x, double* values) {
    check(solver, keel_evaluate(solver, x, model.m, model.constraints.data(), values));
  };
  add_warning(answer, request.answer(solver, constraints, answer.suffixes));
  if (options.find_dependent_constraints) {
    keel_find_dependent_constraints(solver, nullptr, nullptr);
    std::puts(keel_message(solver));  // the groups, or why there are none to show
  }
  return answer;
}

}  // namespace keel::ampl
