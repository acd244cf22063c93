// Keel for C++20: a header-only wrapper over <keel/keel.h>, which documents each function.
//
// A refused call throws keel::Error. An exception from a callback stops the solve or the analysis,
// which throws it again. Where the model is undefined, a callback writes a NaN or throws
// keel::Undefined.
#ifndef KEEL_KEEL_HPP
#define KEEL_KEEL_HPP

#include <keel/keel.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <concepts>
#include <cstdint>
#include <exception>
#include <functional>
#include <keel/expression.hpp>
#include <list>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// The inline namespace keeps these names apart from those inside libkeel.a.
namespace keel {
inline namespace v1 {

using Input = std::span<const double>;
using Output = std::span<double>;
using Indices = std::span<const std::int64_t>;

enum class Status {
  kSolved = KEEL_SOLVED,
  kAcceptable = KEEL_ACCEPTABLE,
  kInfeasible = KEEL_INFEASIBLE,
  kUnbounded = KEEL_UNBOUNDED,
  kIterationLimit = KEEL_ITERATION_LIMIT,
  kTimeLimit = KEEL_TIME_LIMIT,
  kStopped = KEEL_STOPPED,
  kEvaluationFailed = KEEL_EVALUATION_FAILED,
  kStalled = KEEL_STALLED,
};

class Error : public std::runtime_error {
 public:
  Error(int code, const std::string& message) : std::runtime_error(message), code_(code) {}
  int code() const { return code_; }  // a KEEL_ERROR_ value

 private:
  int code_;
};

struct Undefined {};

struct Solution {
  std::vector<double> x, y, z;
};

struct LocalSolution : Solution {
  double objective = 0;
  std::int64_t times_found = 0;
};

struct SolutionChange {
  std::vector<double> dx, dy, dz;
};

struct ShiftGradient {
  std::vector<double> by_variable_shift, by_constraint_shift;
};

// For each variable and each constraint, a sum of KEEL_LOWER_BOUND and KEEL_UPPER_BOUND.
struct BoundFlags {
  std::vector<int> variables, constraints;
};

struct Conflict : BoundFlags {
  bool irreducible = false;
};

struct ResidualVariance {
  double variance = 0;
  std::int64_t degrees_of_freedom = 0;
};

struct DependentGroup {
  std::vector<std::int64_t> rows;
  std::vector<double> weights;
};

struct DependentConstraints {
  std::int64_t redundant = 0;
  std::vector<DependentGroup> groups;
};

inline std::string_view version() { return keel_version(); }
inline std::string_view name(Status status) { return keel_status_name(static_cast<int>(status)); }

// What Solver::define_function returns. Calling it gives an expression.
class DefinedFunction {
 public:
  DefinedFunction(keel_solver* solver, keel_expr function) : solver_(solver), function_(function) {}

  Expression operator()(Expression::List arguments) const {
    const std::vector<keel_expr> nodes = Expression::nodes(solver_, arguments);
    return {solver_, keel_call(solver_, function_, std::ssize(nodes), nodes.data())};
  }
  template <std::convertible_to<Expression>... Arguments>
  Expression operator()(const Arguments&... arguments) const {
    return (*this)(std::array<Expression, sizeof...(arguments)>{Expression(arguments)...});
  }

 private:
  keel_solver* solver_;
  keel_expr function_;
};

// Spans are checked against the problem's sizes. An empty span stands for NULL, and an empty
// function for a NULL callback.
class Solver {
 public:
  using Value = std::function<double(Input x)>;
  using Values = std::function<void(Input x, Output out)>;
  using Hessian = std::function<void(Input x, double weight, Input y, Output values)>;
  using Product = std::function<void(Input x, Input v, Output out)>;
  using HessianProduct = std::function<void(Input x, double weight, Input y, Input v, Output out)>;
  using Function = std::function<double(Input arguments, Output gradient, Output hessian)>;
  using NewPoint = std::function<void(Input x)>;
  using Iteration = std::function<bool(const Solver&)>;  // false stops the solve
  using Log = std::function<void(int level, std::string_view line)>;

  Solver(std::int64_t n, std::int64_t m) : state_(std::make_unique<State>()) {
    if (const int code = keel_create(&state_->handle, n, m); code < 0) {
      throw Error(code, "cannot create a solver for n = " + std::to_string(n) +
                            ", m = " + std::to_string(m) + ": " + keel_status_name(code));
    }
    state_->n = static_cast<std::size_t>(n);
    state_->m = static_cast<std::size_t>(m);
  }

  // For the C functions that have no member here, such as keel_set_reduction.
  keel_solver* handle() const { return state_->handle; }
  std::size_t n() const { return state_->n; }
  std::size_t m() const { return state_->m; }

  void set_variable_bounds(Input lower, Input upper) {
    check(
        keel_set_variable_bounds(handle(), sized(lower, n(), "lower"), sized(upper, n(), "upper")));
  }
  void set_constraint_bounds(Input lower, Input upper) {
    check(keel_set_constraint_bounds(handle(), sized(lower, m(), "lower"),
                                     sized(upper, m(), "upper")));
  }
  void set_start(Input x, Input y = {}, Input z = {}) {
    check(keel_set_start(handle(), sized(x, n(), "x"), sized(y, m(), "y"), sized(z, n(), "z")));
  }

  Expression variable(std::int64_t j) { return checked(keel_variable(handle(), j)); }
  std::vector<Expression> variables() {
    std::vector<Expression> all(n());
    std::int64_t j = state_->base;
    for (Expression& entry : all) entry = variable(j++);
    return all;
  }
  Expression parameter(double value) { return checked(keel_parameter(handle(), value)); }
  void set_parameter(Expression parameter, double value) {
    check(keel_set_parameter(handle(), parameter.node(handle()), value));
  }
  Expression linear_sum(Input coefficients, Expression::List terms) {
    require_size(terms.size(), coefficients.size(), "terms");
    return checked(
        keel_linear_sum(handle(), std::ssize(terms), coefficients.data(), nodes(terms).data()));
  }

  // `function` returns the value. It also fills whichever of its two outputs is not empty.
  DefinedFunction define_function(const std::string& name, std::int64_t count, int order,
                                  Function function) {
    Definition& definition = state_->definitions.emplace_back();
    definition.state = state_.get();
    definition.count = static_cast<std::size_t>(count);
    definition.function = std::move(function);
    const keel_expr defined =
        keel_define_function(handle(), name.c_str(), count, order,
                             definition.function ? call_function : nullptr, &definition);
    if (defined < 0) state_->definitions.pop_back();
    checked(defined);
    return {handle(), defined};
  }

  void set_objective_expression(Expression objective) {
    check(keel_set_objective_expression(handle(), objective.node(handle())));
  }
  void set_constraint_expressions(const std::vector<Expression>& constraints) {
    require_size(constraints.size(), m(), "constraints");
    check(keel_set_constraint_expressions(handle(), nodes(constraints).data()));
  }

  // An empty x stands for the solution.
  std::vector<double> evaluate(Expression::List expressions, Input x = {}) const {
    std::vector<double> values(expressions.size());
    after_callbacks(keel_evaluate(handle(), sized(x, n(), "x"), std::ssize(values),
                                  nodes(expressions).data(), values.data()));
    return values;
  }
  double evaluate(Expression expression, Input x = {}) const {
    return evaluate(Expression::List(&expression, 1), x)[0];
  }

  void set_objective(Value value, Values gradient = {}) {
    check(keel_set_objective(handle(), value ? call_objective : nullptr,
                             gradient ? call_values<&State::gradient, &State::n> : nullptr,
                             user()));
    state_->objective = std::move(value);
    state_->gradient = std::move(gradient);
  }
  void set_constraints(Values values) {
    check(keel_set_constraints(
        handle(), values ? call_values<&State::constraints, &State::m> : nullptr, user()));
    state_->constraints = std::move(values);
  }
  // `values` writes f, and then c.
  void set_objective_and_constraints(Values values, Values gradient = {}) {
    check(keel_set_objective_and_constraints(
        handle(), values ? call_both : nullptr,
        gradient ? call_values<&State::gradient, &State::n> : nullptr, user()));
    state_->both = std::move(values);
    state_->gradient = std::move(gradient);
  }

  void set_index_base(int base) {
    check(keel_set_index_base(handle(), base));
    state_->base = base;
  }
  void set_jacobian(Indices rows, Indices columns, Values values = {}) {
    check(keel_set_jacobian(handle(), triplet_count(rows, columns), rows.data(), columns.data(),
                            values ? call_jacobian : nullptr, user()));
    state_->jacobian = std::move(values);
    state_->jacobian_count = rows.size();
  }
  void set_jacobian_csc(Indices column_starts, Indices rows, Values values = {}) {
    check_csc(column_starts, rows);
    check(keel_set_jacobian_csc(handle(), column_starts.data(), rows.data(),
                                values ? call_jacobian : nullptr, user()));
    state_->jacobian = std::move(values);
    state_->jacobian_count = rows.size();
  }
  void set_jacobian_dense(Values values) {
    check(keel_set_jacobian_dense(handle(), values ? call_jacobian : nullptr, user()));
    state_->jacobian = std::move(values);
    state_->jacobian_count = m() * n();
  }
  void set_hessian(Indices rows, Indices columns, Hessian values) {
    check(keel_set_hessian(handle(), triplet_count(rows, columns), rows.data(), columns.data(),
                           values ? call_hessian : nullptr, user()));
    state_->hessian = std::move(values);
    state_->hessian_count = rows.size();
  }
  void set_hessian_csc(Indices column_starts, Indices rows, Hessian values) {
    check_csc(column_starts, rows);
    check(keel_set_hessian_csc(handle(), column_starts.data(), rows.data(),
                               values ? call_hessian : nullptr, user()));
    state_->hessian = std::move(values);
    state_->hessian_count = rows.size();
  }
  void set_hessian_pattern(Indices rows, Indices columns) {
    check(keel_set_hessian_pattern(handle(), triplet_count(rows, columns), rows.data(),
                                   columns.data()));
  }

  void set_jacobian_products(Product forward, Product transposed) {
    check(keel_set_jacobian_products(
        handle(), forward ? call_product<&State::forward, &State::n, &State::m> : nullptr,
        transposed ? call_product<&State::transposed, &State::m, &State::n> : nullptr, user()));
    state_->forward = std::move(forward);
    state_->transposed = std::move(transposed);
  }
  void set_hessian_product(HessianProduct product) {
    check(keel_set_hessian_product(handle(), product ? call_hessian_product : nullptr, user()));
    state_->hessian_product = std::move(product);
  }
  void set_preconditioner(Product apply) {
    check(keel_set_preconditioner(
        handle(), apply ? call_product<&State::preconditioner, &State::m, &State::m> : nullptr,
        user()));
    state_->preconditioner = std::move(apply);
  }
  void set_new_point_callback(NewPoint announce) {
    check(keel_set_new_point_callback(handle(), announce ? call_new_point : nullptr, user()));
    state_->new_point = std::move(announce);
  }

  void set_thread_safe(bool safe) { check(keel_set_thread_safe(handle(), safe ? 1 : 0)); }

  void set_linear_constraints(Indices rows) {
    check(keel_set_linear_constraints(handle(), std::ssize(rows), rows.data()));
  }
  void set_complementarity(Indices variables, Indices constraints) {
    require_size(constraints.size(), variables.size(), "constraints");
    check(keel_set_complementarity(handle(), std::ssize(variables), variables.data(),
                                   constraints.data()));
  }
  void set_scaling(double objective, Input variables = {}, Input constraints = {}) {
    check(keel_set_scaling(handle(), objective, sized(variables, n(), "variables"),
                           sized(constraints, m(), "constraints")));
  }
  void set_variable_names(const std::vector<std::string>& names) {
    check(keel_set_variable_names(handle(),
                                  sized<const char* const>(c_strings(names), n(), "names")));
  }
  void set_constraint_names(const std::vector<std::string>& names) {
    check(keel_set_constraint_names(handle(),
                                    sized<const char* const>(c_strings(names), m(), "names")));
  }

  void set_residuals(std::int64_t count, Values values) {
    check(keel_set_residuals(
        handle(), count, values ? call_values<&State::residuals, &State::residual_count> : nullptr,
        user()));
    state_->residuals = std::move(values);
    state_->residual_count = static_cast<std::size_t>(count);
  }
  void set_residual_expressions(const std::vector<Expression>& residuals) {
    check(keel_set_residual_expressions(handle(), std::ssize(residuals), nodes(residuals).data()));
  }
  void set_residual_jacobian(Indices rows, Indices columns, Values values = {}) {
    check(keel_set_residual_jacobian(handle(), triplet_count(rows, columns), rows.data(),
                                     columns.data(), values ? call_residual_jacobian : nullptr,
                                     user()));
    state_->residual_jacobian = std::move(values);
    state_->residual_entries = rows.size();
  }
  void set_residual_jacobian_dense(Values values) {
    check(keel_set_residual_jacobian_dense(handle(), values ? call_residual_jacobian : nullptr,
                                           user()));
    state_->residual_jacobian = std::move(values);
    state_->residual_entries = residual_count() * n();
  }
  void set_residual_jacobian_products(Product forward, Product transposed) {
    check(keel_set_residual_jacobian_products(
        handle(),
        forward ? call_product<&State::residual_forward, &State::n, &State::residual_count>
                : nullptr,
        transposed ? call_product<&State::residual_transposed, &State::residual_count, &State::n>
                   : nullptr,
        user()));
    state_->residual_forward = std::move(forward);
    state_->residual_transposed = std::move(transposed);
  }
  void set_residual_weights(Input weights) {
    check(keel_set_residual_weights(handle(), sized(weights, residual_count(), "weights")));
  }
  std::size_t residual_count() const {
    std::int64_t count = 0;
    check(keel_get_residual_count(handle(), &count));
    return static_cast<std::size_t>(count);
  }

  void set_iteration_callback(Iteration callback) {
    check(keel_set_iteration_callback(handle(), callback ? call_iteration : nullptr, user()));
    state_->iteration = std::move(callback);
  }
  void set_log_callback(Log callback) {
    check(keel_set_log_callback(handle(), callback ? call_log : nullptr, user()));
    state_->log = std::move(callback);
  }

  void set_option(const std::string& name, const std::string& value) {
    check(keel_set_option(handle(), name.c_str(), value.c_str()));
  }
  void set_number_option(const std::string& name, double value) {
    check(keel_set_number_option(handle(), name.c_str(), value));
  }
  void read_options(const std::string& path) { check(keel_read_options(handle(), path.c_str())); }
  std::string option(const std::string& name) const {
    std::array<char, 256> text{};
    check(keel_get_option(handle(), name.c_str(), text.data(), std::ssize(text)));
    return text.data();
  }
  double number_option(const std::string& name) const {
    double value = 0;
    check(keel_get_number_option(handle(), name.c_str(), &value));
    return value;
  }

  Status solve() {
    state_->solver = this;
    return static_cast<Status>(after_callbacks(keel_solve(handle())));
  }

  // Ends a running solve. May be called from another thread or a signal handler.
  void request_stop() noexcept {
    if (state_) keel_request_stop(handle());
  }

  // Writes into the caller's arrays, so that a loop of solves allocates nothing.
  void get_solution(Output x, Output y = {}, Output z = {}) const {
    check(keel_get_solution(handle(), sized(x, n(), "x"), sized(y, m(), "y"), sized(z, n(), "z")));
  }
  Solution solution() const {
    Solution result{std::vector<double>(n()), std::vector<double>(m()), std::vector<double>(n())};
    get_solution(result.x, result.y, result.z);
    return result;
  }
  std::vector<double> constraint_values() const {
    std::vector<double> values(m());
    if (m() > 0) check(keel_get_constraint_values(handle(), values.data()));
    return values;
  }
  std::vector<LocalSolution> local_solutions() const {
    std::int64_t count = 0;
    check(keel_get_local_solution_count(handle(), &count));
    std::vector<LocalSolution> all(static_cast<std::size_t>(count));
    std::int64_t index = state_->base;
    for (LocalSolution& one : all) {
      one.x.resize(n());
      one.y.resize(m());
      one.z.resize(n());
      check(keel_get_local_solution(handle(), index++, &one.objective, &one.times_found,
                                    one.x.data(), one.y.data(), one.z.data()));
    }
    return all;
  }
  double statistic(const std::string& name) const {
    double value = 0;
    check(keel_get_statistic(handle(), name.c_str(), &value));
    return value;
  }
  std::string method() const { return keel_get_method(handle()); }
  std::string message() const { return keel_message(handle()); }

  // Allocates nothing after the first call for a solution.
  void get_sensitivity(Input variable_shift, Input constraint_shift, Output dx, Output dy = {},
                       Output dz = {}) {
    after_callbacks(keel_sensitivity(handle(), sized(variable_shift, n(), "variable_shift"),
                                     sized(constraint_shift, m(), "constraint_shift"),
                                     sized(dx, n(), "dx"), sized(dy, m(), "dy"),
                                     sized(dz, n(), "dz")));
  }
  SolutionChange sensitivity(Input variable_shift, Input constraint_shift = {}) {
    SolutionChange change{std::vector<double>(n()), std::vector<double>(m()),
                          std::vector<double>(n())};
    get_sensitivity(variable_shift, constraint_shift, change.dx, change.dy, change.dz);
    return change;
  }
  ShiftGradient sensitivity_adjoint(Input w) {
    ShiftGradient gradient{std::vector<double>(n()), std::vector<double>(m())};
    after_callbacks(keel_sensitivity_adjoint(handle(), sized(w, n(), "w"),
                                             gradient.by_variable_shift.data(),
                                             gradient.by_constraint_shift.data()));
    return gradient;
  }
  SolutionChange parameter_sensitivity(const std::vector<Expression>& parameters, Input shifts) {
    require_size(shifts.size(), parameters.size(), "shifts");
    SolutionChange change;
    change.dx.resize(n());
    change.dy.resize(m());
    change.dz.resize(n());
    after_callbacks(keel_parameter_sensitivity(
        handle(), std::ssize(shifts), nodes(parameters).data(), shifts.data(), change.dx.data(),
        change.dy.data(), change.dz.data()));
    return change;
  }
  std::vector<double> parameter_sensitivity_adjoint(Input w,
                                                    const std::vector<Expression>& parameters) {
    std::vector<double> gradient(parameters.size());
    after_callbacks(keel_parameter_sensitivity_adjoint(handle(), sized(w, n(), "w"),
                                                       std::ssize(gradient),
                                                       nodes(parameters).data(), gradient.data()));
    return gradient;
  }
  std::vector<double> inverse_reduced_hessian(Indices variables) {
    std::vector<double> matrix(variables.size() * variables.size());
    after_callbacks(keel_inverse_reduced_hessian(handle(), std::ssize(variables), variables.data(),
                                                 matrix.data()));
    return matrix;
  }
  BoundFlags find_weakly_active() {
    BoundFlags weak{std::vector<int>(n()), std::vector<int>(m())};
    after_callbacks(
        keel_find_weakly_active(handle(), nullptr, weak.variables.data(), weak.constraints.data()));
    return weak;
  }

  std::vector<double> residuals() {
    std::vector<double> values(residual_count());
    after_callbacks(keel_get_residuals(handle(), values.data()));
    return values;
  }
  std::vector<double> covariance(Indices variables) {
    std::vector<double> matrix(variables.size() * variables.size());
    after_callbacks(
        keel_get_covariance(handle(), std::ssize(variables), variables.data(), matrix.data()));
    return matrix;
  }
  std::vector<double> standard_errors(Indices variables) {
    std::vector<double> errors(variables.size());
    after_callbacks(
        keel_get_standard_errors(handle(), std::ssize(variables), variables.data(), errors.data()));
    return errors;
  }
  std::vector<double> correlations(Indices variables) {
    std::vector<double> matrix(variables.size() * variables.size());
    after_callbacks(
        keel_get_correlations(handle(), std::ssize(variables), variables.data(), matrix.data()));
    return matrix;
  }
  ResidualVariance residual_variance() {
    ResidualVariance found;
    after_callbacks(
        keel_get_residual_variance(handle(), &found.variance, &found.degrees_of_freedom));
    return found;
  }
  // Their indices.
  std::vector<std::int64_t> find_undetermined() {
    std::vector<int> flags(n());
    after_callbacks(keel_find_undetermined(handle(), nullptr, flags.data()));
    std::vector<std::int64_t> found;
    for (std::size_t j = 0; j < n(); ++j) {
      if (flags[j] != 0) found.push_back(static_cast<std::int64_t>(j) + state_->base);
    }
    return found;
  }

  DependentConstraints find_dependent_constraints() {
    DependentConstraints found;
    std::int64_t groups = 0;
    after_callbacks(keel_find_dependent_constraints(handle(), &found.redundant, &groups));
    for (std::int64_t k = state_->base; k < groups + state_->base; ++k) {
      std::int64_t count = 0;
      check(keel_get_dependent_group(handle(), k, &count, nullptr, nullptr));
      auto& [rows, weights] = found.groups.emplace_back();
      rows.resize(static_cast<std::size_t>(count));
      weights.resize(rows.size());
      check(keel_get_dependent_group(handle(), k, nullptr, rows.data(), weights.data()));
    }
    return found;
  }
  Conflict find_conflict() {
    BoundFlags flags{std::vector<int>(n()), std::vector<int>(m())};
    int irreducible = 0;
    after_callbacks(keel_find_conflict(handle(), flags.variables.data(), flags.constraints.data(),
                                       &irreducible));
    return {std::move(flags), irreducible != 0};
  }
  void write_report(const std::string& path) {
    after_callbacks(keel_write_report(handle(), path.c_str()));
  }

 private:
  struct State;
  struct Definition {
    State* state = nullptr;
    std::size_t count = 0;
    Function function;
  };

  // The C callbacks get a pointer to this as `user`, so it stays in place when the Solver moves.
  struct State {
    State() = default;
    State(const State&) = delete;
    State& operator=(const State&) = delete;
    ~State() { keel_destroy(handle); }

    keel_solver* handle = nullptr;
    const Solver* solver = nullptr;
    std::size_t n = 0, m = 0, jacobian_count = 0, hessian_count = 0;
    std::size_t residual_count = 0, residual_entries = 0;
    int base = 0;
    std::atomic<bool> thrown = false;  // the thread that sets this writes the exception
    std::exception_ptr exception;
    Value objective;
    Values gradient, constraints, both, jacobian, residuals, residual_jacobian;
    Hessian hessian;
    Product forward, transposed, preconditioner, residual_forward, residual_transposed;
    HessianProduct hessian_product;
    NewPoint new_point;
    Iteration iteration;
    Log log;
    std::list<Definition> definitions;
  };

  void* user() const { return state_.get(); }

  void check(int code) const {
    if (code < 0) throw Error(code, message());
  }

  Expression checked(keel_expr node) const {
    if (node < 0) check(static_cast<int>(node));
    return {handle(), node};
  }
  std::vector<keel_expr> nodes(Expression::List list) const {
    return Expression::nodes(handle(), list);
  }

  // For the result of a function that runs callbacks.
  int after_callbacks(int code) const {
    if (state_->thrown.exchange(false))
      std::rethrow_exception(std::exchange(state_->exception, nullptr));
    check(code);
    return code;
  }

  static void require_size(std::size_t size, std::size_t expected, const char* what) {
    if (size == expected) return;
    throw Error(KEEL_ERROR_ARGUMENT, std::string(what) + " has " + std::to_string(size) +
                                         " entries, not " + std::to_string(expected));
  }

  template <class T>
  static T* sized(std::span<T> values, std::size_t expected, const char* what) {
    if (values.empty()) return nullptr;
    require_size(values.size(), expected, what);
    return values.data();
  }

  static std::int64_t triplet_count(Indices rows, Indices columns) {
    require_size(columns.size(), rows.size(), "columns");
    return std::ssize(rows);
  }

  void check_csc(Indices column_starts, Indices rows) const {
    require_size(column_starts.size(), n() + 1, "column_starts");
    require_size(rows.size(), static_cast<std::size_t>(column_starts.back() - state_->base),
                 "rows");
  }

  static std::vector<const char*> c_strings(const std::vector<std::string>& names) {
    std::vector<const char*> pointers(names.size());
    std::ranges::transform(names, pointers.begin(), [](const auto& name) { return name.c_str(); });
    return pointers;
  }

  // No exception may cross the C ABI. The first one is kept for solve() to throw, and stops the
  // solve.
  template <class Body>
  static int guarded(void* user, const Body& body) noexcept {
    State& state = *static_cast<State*>(user);
    if (state.thrown) return KEEL_STOP;
    try {
      body(state);
      return KEEL_OK;
    } catch (const Undefined&) {
      return KEEL_UNDEFINED;
    } catch (...) {
      if (!state.thrown.exchange(true)) state.exception = std::current_exception();
      return KEEL_STOP;
    }
  }

  static int call_objective(const double* x, double* out, void* user) {
    return guarded(user, [&](State& s) { *out = s.objective({x, s.n}); });
  }
  template <auto kFunction, auto kSize>
  static int call_values(const double* x, double* out, void* user) {
    return guarded(user, [&](State& s) { (s.*kFunction)({x, s.n}, {out, s.*kSize}); });
  }
  static int call_both(const double* x, double* out, void* user) {
    return guarded(user, [&](State& s) { s.both({x, s.n}, {out, s.m + 1}); });
  }
  static int call_jacobian(const double* x, double* out, void* user) {
    return call_values<&State::jacobian, &State::jacobian_count>(x, out, user);
  }
  static int call_residual_jacobian(const double* x, double* out, void* user) {
    return call_values<&State::residual_jacobian, &State::residual_entries>(x, out, user);
  }
  static int call_hessian(const double* x, double weight, const double* y, double* out,
                          void* user) {
    return guarded(user, [&](State& s) {
      s.hessian({x, s.n}, weight, {y, s.m}, {out, s.hessian_count});
    });
  }
  template <auto kFunction, auto kInputSize, auto kOutputSize>
  static int call_product(const double* x, const double* v, double* out, void* user) {
    return guarded(user, [&](State& s) {
      (s.*kFunction)({x, s.n}, {v, s.*kInputSize}, {out, s.*kOutputSize});
    });
  }
  static int call_hessian_product(const double* x, double weight, const double* y, const double* v,
                                  double* out, void* user) {
    return guarded(user, [&](State& s) {
      s.hessian_product({x, s.n}, weight, {y, s.m}, {v, s.n}, {out, s.n});
    });
  }
  static int call_function(const double* arguments, double* value, double* gradient,
                           double* hessian, void* user) {
    const Definition& definition = *static_cast<Definition*>(user);
    const std::size_t count = definition.count;
    return guarded(definition.state, [&](State& /*state*/) {
      *value = definition.function({arguments, count}, {gradient, gradient != nullptr ? count : 0},
                                   {hessian, hessian != nullptr ? count * (count + 1) / 2 : 0});
    });
  }
  static int call_new_point(const double* x, void* user) {
    return guarded(user, [&](State& s) { s.new_point({x, s.n}); });
  }
  static int call_iteration(const keel_solver* /*handle*/, void* user) {
    bool go_on = false;
    guarded(user, [&](State& s) { go_on = s.iteration(*s.solver); });
    return go_on ? KEEL_OK : KEEL_STOP;
  }
  static void call_log(int level, const char* line, void* user) {
    guarded(user, [&](State& s) { s.log(level, line); });
  }

  std::unique_ptr<State> state_;
};

}  // namespace v1
}  // namespace keel

#endif  // KEEL_KEEL_HPP
