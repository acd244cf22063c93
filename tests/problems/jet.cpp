#include "problems/jet.hpp"

#include <set>
#include <stdexcept>

namespace keel::test {
namespace {

using Entries = std::set<std::pair<Index, Index>>;

std::int64_t slot(std::int64_t i, std::int64_t j) { return i * (i + 1) / 2 + j; }

// Zero times anything is zero here, so that an infinite derivative spoils only its own entries.
double times(double factor, double entry) { return entry == 0 ? 0 : factor * entry; }

// The chain rule for phi(a, b), given phi, phi_a, phi_b and phi_ab, where phi_aa = phi_bb = 0.
Jet chain(const Jet& a, const Jet& b, double value, double by_a, double by_b, double mixed) {
  Jet out(value);
  out.size = std::max(a.size, b.size);
  for (Index i = 0, k = 0; i < out.size; ++i) {
    out.gradient[i] = times(by_a, a.gradient[i]) + times(by_b, b.gradient[i]);
    for (Index j = 0; j <= i; ++j, ++k) {
      const double cross = a.gradient[i] * b.gradient[j] + a.gradient[j] * b.gradient[i];
      out.hessian[k] = times(by_a, a.hessian[k]) + times(by_b, b.hessian[k]) + times(mixed, cross);
    }
  }
  return out;
}

// The same for phi(a), given phi, phi' and phi''.
Jet chain(const Jet& a, double value, double first, double second) {
  return chain(a, a, value, first, 0, second / 2);
}

Triplets to_triplets(const Entries& entries) {
  Triplets triplets;
  for (const auto& [i, j] : entries) triplets.add(i, j);
  return triplets;
}

// An entry that vanishes at two unremarkable points is taken to be zero everywhere.
template <class Evaluate>
void find_patterns(const Evaluate& evaluate, TestProblem& problem) {
  Entries jacobian;
  Entries hessian;
  for (const double spread : {1e-13, 0.0731}) {
    Vector x = problem.start;
    for (Index j = 0; j < problem.n; ++j) x[j] += spread * std::sqrt(j + 2.0);
    const Formulas all = evaluate(x.data());
    for (Index row = 0; row <= problem.m; ++row) {
      for (Index i = 0; i < problem.n; ++i) {
        if (row > 0 && all[row].gradient[i] != 0) jacobian.emplace(row - 1, i);
        for (Index j = 0; j <= i; ++j) {
          if (all[row].hessian[slot(i, j)] != 0) hessian.emplace(i, j);
        }
      }
    }
  }
  problem.jacobian_pattern = to_triplets(jacobian);
  problem.hessian_pattern = to_triplets(hessian);
}

}  // namespace

Jet operator+(const Jet& a, const Jet& b) { return chain(a, b, a.value + b.value, 1, 1, 0); }
Jet operator-(const Jet& a, const Jet& b) { return chain(a, b, a.value - b.value, 1, -1, 0); }
Jet operator*(const Jet& a, const Jet& b) {
  return chain(a, b, a.value * b.value, b.value, a.value, 1);
}
Jet operator/(const Jet& a, const Jet& b) { return a * pow(b, -1); }
Jet operator-(const Jet& a) { return chain(a, -a.value, -1, 0); }
Jet sq(const Jet& a) { return a * a; }
Jet sqrt(const Jet& a) { return pow(a, 0.5); }
Jet exp(const Jet& a) { return chain(a, exp(a.value), exp(a.value), exp(a.value)); }
Jet log(const Jet& a) { return chain(a, log(a.value), 1 / a.value, -1 / (a.value * a.value)); }
Jet sin(const Jet& a) { return chain(a, sin(a.value), cos(a.value), -sin(a.value)); }
Jet cos(const Jet& a) { return chain(a, cos(a.value), -sin(a.value), -cos(a.value)); }
Jet pow(const Jet& a, double power) {
  return chain(a, pow(a.value, power), power * pow(a.value, power - 1),
               power * (power - 1) * pow(a.value, power - 2));
}

TestProblem small_problem(std::string name, Vector start, Index m,
                          std::function<Formulas(X x)> formulas) {
  const Index n = length(start);
  if (n > kJetVariables || m > kJetConstraints) throw std::length_error(name + " is not small");
  TestProblem problem(std::move(name), n, m);
  problem.start = std::move(start);

  const auto evaluate = [n, formulas = std::move(formulas)](const double* x, bool derive = true) {
    std::array<Jet, kJetVariables> variables;
    for (Index j = 0; j < n; ++j) {
      variables[j].value = x[j];
      variables[j].size = derive ? j + 1 : 0;
      variables[j].gradient[j] = 1;
    }
    return formulas(variables.data());
  };
  find_patterns(evaluate, problem);

  problem.objective = [=](const double* x) { return evaluate(x, false)[0].value; };
  problem.gradient = [=](const double* x, double* g) {
    std::copy_n(evaluate(x)[0].gradient.begin(), n, g);
  };
  problem.constraints = [=](const double* x, double* c) {
    const Formulas all = evaluate(x, false);
    for (Index i = 0; i < m; ++i) c[i] = all[i + 1].value;
  };
  problem.jacobian = [=, at = problem.jacobian_pattern](const double* x, double* values) {
    const Formulas all = evaluate(x);
    for (Index k = 0; k < at.size(); ++k) values[k] = all[at.rows[k] + 1].gradient[at.columns[k]];
  };
  problem.hessian = [=, at = problem.hessian_pattern](const double* x, double weight,
                                                      const double* y, double* values) {
    const Formulas all = evaluate(x);
    for (Index k = 0; k < at.size(); ++k) {
      const std::int64_t entry = slot(at.rows[k], at.columns[k]);
      values[k] = weight * all[0].hessian[entry];
      for (Index i = 0; i < m; ++i) values[k] += y[i] * all[i + 1].hessian[entry];
    }
  };
  return problem;
}

}  // namespace keel::test
