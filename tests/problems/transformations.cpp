// Every transformation is one map: a new variable or row is a multiple of an old one.
#include <memory>

#include "problems/problems.hpp"

namespace keel::test {
namespace {

struct Multiple {
  Index source = 0;
  double factor = 1;
};
using Map = std::vector<Multiple>;

Map make_map(Index size, const std::vector<Index>& sources, const Vector& factors) {
  Map map(size);
  for (Index k = 0; k < size; ++k) {
    map[k] = {sources.empty() ? k : sources[k], factors.empty() ? 1 : factors[k]};
  }
  return map;
}

void gather(const Map& map, View old, double* out) {
  for (const auto& [source, factor] : map) *out++ = factor * old[source];
}

void map_bounds(const Map& map, View old_lower, View old_upper, Vector& lower, Vector& upper) {
  gather(map, old_lower, lower.data());
  gather(map, old_upper, upper.data());
  for (Index k = 0; k < length(map); ++k) {
    if (map[k].factor < 0) std::swap(lower[k], upper[k]);
  }
}

// The old problem, and where each new value comes from.
struct Mapped {
  TestProblem old;
  Map variables;
  Map rows;
  Map gradient;
  Map jacobian;
  Map hessian;

  Vector old_x(const double* x) const {
    Vector point(old.n);
    for (const auto& [source, factor] : variables) point[source] = *x++ / factor;
    return point;
  }

  void evaluate(const TestProblem::Evaluation& function, Index size, const Map& map,
                const double* x, double* out) const {
    Vector values(size);
    function(old_x(x).data(), values.data());
    gather(map, values, out);
  }

  void map_derivatives(TestProblem& problem) {
    std::vector<Index> place(old.n);
    for (Index j = 0; j < old.n; ++j) {
      place[variables[j].source] = j;
      gradient.push_back({variables[j].source, 1 / variables[j].factor});
    }
    std::vector<std::vector<Index>> copies(old.m);
    for (Index i = 0; i < length(rows); ++i) copies[rows[i].source].push_back(i);

    for (Index k = 0; k < old.jacobian_pattern.size(); ++k) {
      const Index j = place[old.jacobian_pattern.columns[k]];
      for (const Index i : copies[old.jacobian_pattern.rows[k]]) {
        problem.jacobian_pattern.add(i, j);
        jacobian.push_back({k, rows[i].factor / variables[j].factor});
      }
    }
    for (Index k = 0; k < old.hessian_pattern.size(); ++k) {
      const Index i = place[old.hessian_pattern.rows[k]];
      const Index j = place[old.hessian_pattern.columns[k]];
      problem.hessian_pattern.add(std::max(i, j), std::min(i, j));
      hessian.push_back({k, 1 / (variables[i].factor * variables[j].factor)});
    }
  }
};

void add_functions(const std::shared_ptr<const Mapped>& map, TestProblem& problem) {
  problem.objective = [map](const double* x) { return map->old.objective(map->old_x(x).data()); };
  problem.gradient = [map](const double* x, double* g) {
    map->evaluate(map->old.gradient, map->old.n, map->gradient, x, g);
  };
  problem.constraints = [map](const double* x, double* c) {
    map->evaluate(map->old.constraints, map->old.m, map->rows, x, c);
  };
  problem.jacobian = [map](const double* x, double* out) {
    map->evaluate(map->old.jacobian, map->old.jacobian_pattern.size(), map->jacobian, x, out);
  };
  problem.hessian = [map](const double* x, double weight, const double* y, double* out) {
    Vector old_y(map->old.m);
    for (const auto& [source, factor] : map->rows) old_y[source] += factor * *y++;
    Vector values(map->hessian.size());
    map->old.hessian(map->old_x(x).data(), weight, old_y.data(), values.data());
    gather(map->hessian, values, out);
  };
}

TestProblem transform(const TestProblem& old, const char* suffix, const Map& variables,
                      const Map& rows) {
  TestProblem problem(old.name + suffix, old.n, length(rows));
  map_bounds(variables, old.lower, old.upper, problem.lower, problem.upper);
  map_bounds(rows, old.row_lower, old.row_upper, problem.row_lower, problem.row_upper);
  gather(variables, old.start, problem.start.data());
  problem.solution = old.solution;
  if (!old.solution.empty()) gather(variables, old.solution, problem.solution.data());
  problem.best_objective = old.best_objective;
  problem.expected_status = old.expected_status;

  const auto map = std::make_shared<Mapped>(Mapped{old, variables, rows});
  map->map_derivatives(problem);
  add_functions(map, problem);
  return problem;
}

}  // namespace

TestProblem repeat_row(const TestProblem& problem, Index row) {
  Map rows = make_map(problem.m, {}, {});
  rows.push_back({row});
  return transform(problem, "_repeated", make_map(problem.n, {}, {}), rows);
}

TestProblem equations_as_pairs(const TestProblem& problem) {
  Map rows = make_map(problem.m, {}, {});
  for (Index i = 0; i < problem.m; ++i) {
    if (problem.row_lower[i] == problem.row_upper[i]) rows.push_back({i});
  }
  TestProblem paired = transform(problem, "_paired", make_map(problem.n, {}, {}), rows);
  for (Index i = problem.m; i < paired.m; ++i) {
    paired.row_upper[rows[i].source] = kInfinity;
    paired.row_lower[i] = -kInfinity;
  }
  return paired;
}

TestProblem rescale(const TestProblem& problem, const Vector& variables, const Vector& rows) {
  return transform(problem, "_rescaled", make_map(problem.n, {}, variables),
                   make_map(problem.m, {}, rows));
}

TestProblem times_objective(TestProblem problem, double factor) {
  problem.objective = [factor, f = problem.objective](const double* x) { return factor * f(x); };
  problem.gradient = [factor, n = problem.n, g = problem.gradient](const double* x, double* out) {
    g(x, out);
    scale(factor, Span(out, n));
  };
  problem.hessian = [factor, h = problem.hessian](const double* x, double weight, const double* y,
                                                  double* out) { h(x, factor * weight, y, out); };
  problem.best_objective *= factor;
  return problem;
}

TestProblem shift(const TestProblem& problem, const Vector& origins) {
  TestProblem moved = problem;
  for (Vector* v : {&moved.lower, &moved.upper, &moved.start, &moved.solution}) {
    if (!v->empty()) axpy(1, origins, *v);
  }
  const auto from_origins = [origins](auto function) {
    return [origins, function](const double* x, auto... rest) {
      Vector old(origins.size());
      combine(View(x, old.size()), -1, origins, old);
      return function(old.data(), rest...);
    };
  };
  moved.objective = from_origins(problem.objective);
  moved.gradient = from_origins(problem.gradient);
  moved.constraints = from_origins(problem.constraints);
  moved.jacobian = from_origins(problem.jacobian);
  moved.hessian = from_origins(problem.hessian);
  return moved;
}

TestProblem permute(const TestProblem& problem, const std::vector<Index>& variables,
                    const std::vector<Index>& rows) {
  return transform(problem, "_permuted", make_map(problem.n, variables, {}),
                   make_map(problem.m, rows, {}));
}

}  // namespace keel::test
