#include "ampl/solve.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "ampl/answer.hpp"
#include "ampl/evaluator.hpp"
#include "keel/keel.h"

namespace keel::ampl {
namespace {

using Solver = std::unique_ptr<keel_solver, decltype(&keel_destroy)>;

volatile std::sig_atomic_t interrupted = 0;

// A second Ctrl-C ends the process as usual.
void stop_on_interrupt() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = 1; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

// The C callback for a member function of Evaluator.
template <auto kEvaluate, class... Arguments>
int callback(Arguments... arguments, void* evaluator) {
  if (interrupted != 0) return KEEL_STOP;
  return (static_cast<Evaluator*>(evaluator)->*kEvaluate)(arguments...) ? KEEL_OK : KEEL_UNDEFINED;
}

template <auto kEvaluate>
constexpr keel_eval_fn kEval = callback<kEvaluate, const double*, double*>;
constexpr keel_hessian_fn kHessian =
    callback<&Evaluator::hessian, const double*, double, const double*, double*>;

// A reader of a pipe sees progress, and a quick solve is not slowed by a system call a line.
void print_line(int /*level*/, const char* line, void* /*user*/) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kFlushInterval(50);
  static Clock::time_point flushed = Clock::now();
  std::puts(line);
  if (const Clock::time_point now = Clock::now(); now - flushed >= kFlushInterval) {
    std::fflush(stdout);
    flushed = now;
  }
}

void check(const keel_solver* solver, int code) {
  if (code < 0) throw std::runtime_error(keel_message(solver));
}

Solver create_solver(const NlFile& model) {
  keel_solver* solver = nullptr;
  if (const int code = keel_create(&solver, model.n, model.m); code < 0) {
    throw std::runtime_error(std::string("the model is too large: ") + keel_status_name(code));
  }
  return {solver, keel_destroy};
}

void set_options(keel_solver* solver, const std::vector<Setting>& settings) {
  check(solver, keel_set_log_callback(solver, print_line, nullptr));
  check(solver, keel_set_number_option(solver, "print_level", KEEL_LOG_ITERATIONS));
  for (const auto& [name, value] : settings) {
    if (name == "wantsol") continue;  // every AMPL solver takes it; the file is always written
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

void set_constraints(keel_solver* solver, const NlFile& model, const ModelData& data,
                     Evaluator& evaluator) {
  check(solver, keel_set_constraint_bounds(solver, data.c_lower.data(), data.c_upper.data()));
  check(solver, keel_set_constraints(solver, kEval<&Evaluator::constraints>, &evaluator));
  check(solver,
        keel_set_jacobian_csc(solver, data.jacobian.starts.data(), data.jacobian.rows.data(),
                              kEval<&Evaluator::jacobian>, &evaluator));
  std::vector<std::int64_t> linear(model.m - model.nonlinear_constraints);
  std::iota(linear.begin(), linear.end(), model.nonlinear_constraints);
  check(solver, keel_set_linear_constraints(solver, std::ssize(linear), linear.data()));
}

void set_model(keel_solver* solver, NlFile& model, Evaluator& evaluator) {
  const ModelData data = std::exchange(model.data, {});
  check(solver, keel_set_variable_bounds(solver, data.x_lower.data(), data.x_upper.data()));
  set_start(solver, data.start, model.sense);
  check(solver, keel_set_objective(solver, kEval<&Evaluator::objective>,
                                   kEval<&Evaluator::gradient>, &evaluator));
  if (model.m > 0) set_constraints(solver, model, data, evaluator);
  check(solver, keel_set_hessian_csc(solver, data.hessian.starts.data(), data.hessian.rows.data(),
                                     kHessian, &evaluator));
}

void set_names(keel_solver* solver, const std::vector<std::string>& names,
               int (*set)(keel_solver*, const char* const*)) {
  if (names.empty()) return;
  std::vector<const char*> pointers(names.size());
  std::ranges::transform(names, pointers.begin(), &std::string::c_str);
  check(solver, set(solver, pointers.data()));
}

}  // namespace

Answer solve(NlFile& model, const std::vector<Setting>& settings) {
  if (!model.refusal.empty()) throw std::runtime_error(model.refusal);
  Evaluator evaluator(model);
  const Solver owner = create_solver(model);
  keel_solver* const solver = owner.get();
  set_options(solver, settings);
  set_names(solver, read_names(model.stub + ".col", model.n), keel_set_variable_names);
  set_names(solver, read_names(model.stub + ".row", model.m), keel_set_constraint_names);
  set_model(solver, model, evaluator);

  stop_on_interrupt();
  const int status = keel_solve(solver);
  check(solver, status);
  return answer_from(solver, status, model);
}

}  // namespace keel::ampl
