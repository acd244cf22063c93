#include "ampl/sipopt.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <stdexcept>

#include "core/text.hpp"

namespace keel::ampl {
namespace {

using Values = std::vector<double>;
using Owner = Suffix::Owner;

// A parameter must follow its change to this share of the largest change.
constexpr double kParameterTolerance = 1e-6;

void check(const keel_solver* solver, int code) {
  if (code < 0) throw std::runtime_error(keel_message(solver));
}

// The variables with a positive value of the suffix, in the order of those values.
std::vector<std::int64_t> marked_variables(const NlFile& model, const std::string& suffix,
                                           const char* option) {
  const Values marks = model.suffix(Owner::kVariables, suffix);
  std::vector<std::int64_t> variables;
  for (std::int64_t j = 0; j < std::ssize(marks); ++j) {
    if (marks[j] > 0) variables.push_back(j);
  }
  if (variables.empty()) {
    throw std::runtime_error(text(option, "=yes, but no variable has the suffix ", suffix,
                                  "; number those meant from 1"));
  }
  std::ranges::stable_sort(variables, {}, [&](std::int64_t j) { return marks[j]; });
  return variables;
}

}  // namespace

SipoptRequest::SipoptRequest(const NlFile& model, const ProgramOptions& options)
    : n_(model.n),
      m_(model.m),
      setting_rows_(model.suffix(Owner::kConstraints, "sens_init_constr")) {
  setting_rows_.resize(m_);
  for (int k = 1; options.run_sens && k <= options.n_sens_steps; ++k) {
    // AMPL leaves out a suffix whose values are all zero.
    Values values = model.suffix(Owner::kVariables, text("sens_state_value_", k));
    values.resize(n_);
    Step& step = steps_.emplace_back();
    for (const std::int64_t j : marked_variables(model, text("sens_state_", k), "run_sens")) {
      step.emplace_back(j, values[j]);
    }
  }
  if (options.compute_red_hessian) {
    hessian_variables_ = marked_variables(model, "red_hessian", "compute_red_hessian");
  }
}

std::string SipoptRequest::answer(keel_solver* solver, const Constraints& constraints,
                                  std::vector<ResultSuffix>& suffixes) const {
  if (empty()) return "";
  try {
    for (std::size_t k = 0; k < steps_.size(); ++k) estimate(solver, constraints, k, suffixes);
    if (!hessian_variables_.empty()) invert_reduced_hessian(solver, suffixes);
    std::int64_t weak = 0;
    check(solver, keel_find_weakly_active(solver, &weak, nullptr, nullptr));
    return weak > 0 ? keel_message(solver) : "";
  } catch (const std::runtime_error& error) {
    std::string warning = text("The sensitivity analysis failed: ", error.what(), ".");
    std::fflush(stdout);
    std::fprintf(stderr, "keel: %s\n", warning.c_str());
    return warning;
  }
}

// A parameter is fixed by its bounds, or set by an equation. That equation's bound moves by as much
// as its value would with the new parameters, whatever its coefficients are.
void SipoptRequest::estimate(keel_solver* solver, const Constraints& constraints, std::size_t step,
                             std::vector<ResultSuffix>& suffixes) const {
  Values x(n_), y(m_), z(n_), before(m_);
  check(solver, keel_get_solution(solver, x.data(), y.data(), z.data()));
  check(solver, keel_get_constraint_values(solver, before.data()));
  Values moved = x;
  Values variable_shift(n_), row_shift(m_);
  double largest = 0;
  for (const auto& [j, value] : steps_[step]) {
    moved[j] = value;
    variable_shift[j] = value - x[j];
    largest = std::max(largest, std::abs(variable_shift[j]));
  }
  if (m_ > 0) constraints(moved.data(), row_shift.data());
  for (std::size_t i = 0; i < m_; ++i) {
    row_shift[i] = setting_rows_[i] != 0 ? row_shift[i] - before[i] : 0;
  }

  Values dx(n_), dy(m_), dz(n_);
  check(solver, keel_sensitivity(solver, variable_shift.data(), row_shift.data(), dx.data(),
                                 dy.data(), dz.data()));
  for (const auto& [j, value] : steps_[step]) {
    if (std::abs(dx[j] - variable_shift[j]) <=
        kParameterTolerance * std::max(largest, std::abs(value)))
      continue;
    throw std::runtime_error(text("variable ", j, " has the suffix sens_state_", step + 1,
                                  ", but is neither fixed nor set by a linear equation that has "
                                  "the suffix sens_init_constr"));
  }

  // sIPOPT gives Ipopt's own multipliers: y with Keel's sign, and positive ones for both bounds.
  Values lower(n_), upper(n_);
  for (std::size_t j = 0; j < n_; ++j) {
    const double next = z[j] + dz[j];
    x[j] += dx[j];
    if (z[j] < 0) lower[j] = -next;
    if (z[j] >= 0) upper[j] = next;
  }
  for (std::size_t i = 0; i < m_; ++i) y[i] += dy[i];
  const std::string name = text("sens_sol_state_", step + 1);
  suffixes.push_back({name, Owner::kVariables, std::move(x)});
  suffixes.push_back({name, Owner::kConstraints, std::move(y)});
  suffixes.push_back({name + "_z_L", Owner::kVariables, std::move(lower)});
  suffixes.push_back({name + "_z_U", Owner::kVariables, std::move(upper)});
}

// sIPOPT prints this inverse under the name RedHessian, and scripts read those lines.
void SipoptRequest::invert_reduced_hessian(keel_solver* solver,
                                           std::vector<ResultSuffix>& suffixes) const {
  const std::size_t count = hessian_variables_.size();
  Values matrix(count * count);
  check(solver, keel_inverse_reduced_hessian(solver, std::ssize(hessian_variables_),
                                             hessian_variables_.data(), matrix.data()));
  double print_level = 0;
  check(solver, keel_get_number_option(solver, "print_level", &print_level));
  if (print_level > 0) std::puts("The inverse of the reduced Hessian, by its lower triangle:");
  for (std::size_t column = 0; column < count; ++column) {
    ResultSuffix& suffix = suffixes.emplace_back(ResultSuffix{
        text("inv_red_hessian_", column + 1), Owner::kVariables, {}, hessian_variables_});
    for (std::size_t row = 0; row < count; ++row) {
      suffix.values.push_back(matrix[column * count + row]);
      if (print_level == 0 || row < column) continue;
      std::printf("RedHessian unscaled[%5zu,%5zu]=%23.16e\n", row, column, suffix.values.back());
    }
  }
}

}  // namespace keel::ampl
