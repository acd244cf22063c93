#include "methods/fletcher/paper_problems.hpp"

#include <array>
#include <numeric>

namespace keel::test {
namespace {

using Form = std::vector<std::pair<Index, double>>;  // a linear form: variables and their weights

double value_of(const Form& form, const double* x) {
  double sum = 0;
  for (const auto& [j, weight] : form) sum += weight * x[j];
  return sum;
}

// weight * outer(x) * inner(x), or with `arc`, weight * outer(x) * sqrt(1 + inner(x)^2). An empty
// form stands for 1.
struct Term {
  Index row;  // -1: the objective
  double weight;
  Form outer;
  Form inner = {};
  bool arc = false;

  double first(const double* x) const { return outer.empty() ? 1 : value_of(outer, x); }

  // The second factor, and its two derivatives with respect to inner(x).
  std::array<double, 3> second(const double* x) const {
    const double u = inner.empty() ? 1 : value_of(inner, x);
    if (!arc) return {u, 1, 0};
    const double root = std::hypot(1.0, u);
    return {root, u / root, 1 / (root * root * root)};
  }
};

using Terms = std::vector<Term>;

// These two call add(row, column, value), in an order that does not depend on x.
template <class Add>
void first_derivatives(const Terms& terms, const double* x, Add add) {
  for (const Term& term : terms) {
    const double a = term.weight * term.first(x);
    const auto b = term.second(x);
    for (const auto& [j, weight] : term.outer) add(term.row, j, term.weight * weight * b[0]);
    for (const auto& [j, weight] : term.inner) add(term.row, j, a * weight * b[1]);
  }
}

template <class Add>
void second_derivatives(const Terms& terms, const double* x, double objective, const double* y,
                        Add add) {
  for (const Term& term : terms) {
    const double factor = term.weight * (term.row < 0 ? objective : y[term.row]);
    const auto b = term.second(x);
    for (const auto& [j, inner] : term.inner) {
      for (const auto& [i, outer] : term.outer) {
        add(std::max(i, j), std::min(i, j), (i == j ? 2 : 1) * factor * outer * inner * b[1]);
      }
      for (const auto& [i, other] : term.inner) {
        if (term.arc && i >= j) add(i, j, factor * term.first(x) * other * inner * b[2]);
      }
    }
  }
}

void define(TestProblem& problem, const Terms& terms, Index linear_rows) {
  const Index n = problem.n;
  const Index m = problem.m;
  problem.linear_rows.resize(linear_rows);
  std::iota(problem.linear_rows.begin(), problem.linear_rows.end(), 0);
  const double* start = problem.start.data();
  first_derivatives(terms, start, [&](Index i, Index j, double) {
    if (i >= 0) problem.jacobian_pattern.add(i, j);
  });
  second_derivatives(terms, start, 0, Vector(m).data(),
                     [&](Index i, Index j, double) { problem.hessian_pattern.add(i, j); });

  const auto value = [](const Term& t, const double* x) {
    return t.weight * t.first(x) * t.second(x)[0];
  };
  problem.objective = [=](const double* x) {
    double sum = 0;
    for (const Term& term : terms) sum += term.row < 0 ? value(term, x) : 0;
    return sum;
  };
  problem.constraints = [=](const double* x, double* c) {
    std::fill_n(c, m, 0);
    for (const Term& term : terms) {
      if (term.row >= 0) c[term.row] += value(term, x);
    }
  };
  problem.gradient = [=](const double* x, double* g) {
    std::fill_n(g, n, 0);
    first_derivatives(terms, x, [&](Index i, Index j, double v) { g[j] += i < 0 ? v : 0; });
  };
  problem.jacobian = [=](const double* x, double* out) {
    first_derivatives(terms, x, [&](Index i, Index, double v) {
      if (i >= 0) *out++ = v;
    });
  };
  problem.hessian = [=](const double* x, double weight, const double* y, double* out) {
    second_derivatives(terms, x, weight, y, [&](Index, Index, double v) { *out++ = v; });
  };
}

void set_right_hand_side(TestProblem& problem, Index row, double value) {
  problem.row_lower[row] = problem.row_upper[row] = value;
}

// Derivative `order` of u at the share t of an interval of length h. The interval's variables are
// u and three derivatives at its start, then four coefficients of the fourth derivative.
Form channel_derivative(Index interval, int order, double t, double h) {
  Form form;
  for (int k = order; k < 8; ++k) {
    const double size = std::pow(h, std::min(k, 4) - order);
    const double weight = size * std::pow(t, k - order) / std::tgamma(k - order + 1);
    if (weight != 0) form.emplace_back(8 * interval + k, weight);
  }
  return form;
}

}  // namespace

// The heights come first, and then the slopes.
TestProblem chain(Index steps) {
  constexpr double kLeft = 1;
  constexpr double kRight = 3;
  constexpr double kLength = 4;
  TestProblem problem("Chain", 2 * steps + 2, steps + 3);
  const double h = 1.0 / steps;
  const Index slopes = steps + 1;
  Terms terms{{steps, 1, {{0, 1}}}, {steps + 1, 1, {{steps, 1}}}};
  for (Index k = 0; k <= steps; ++k) {
    const double t = (k + 1) * h;
    problem.start[k] = 4 * (kRight - kLeft) * t * (t / 2 - 0.25) + kLeft;
    problem.start[slopes + k] = 4 * (kRight - kLeft) * (t - 0.25);
    const double weight = k == 0 || k == steps ? h / 2 : h;
    terms.push_back({-1, weight, {{k, 1}}, {{slopes + k, 1}}, true});
    terms.push_back({steps + 2, weight, {}, {{slopes + k, 1}}, true});
    if (k == steps) break;
    terms.push_back({k, 1, {{k + 1, 1}, {k, -1}, {slopes + k, -h / 2}, {slopes + k + 1, -h / 2}}});
  }
  set_right_hand_side(problem, steps, kLeft);
  set_right_hand_side(problem, steps + 1, kRight);
  set_right_hand_side(problem, steps + 2, kLength);
  define(problem, terms, steps + 2);
  return problem;
}

TestProblem channel(Index steps) {
  constexpr double kReynolds = 10;
  constexpr std::array kGaussPoints = {0.06943184420297, 0.33000947820757, 0.66999052179243,
                                       0.93056815579703};
  TestProblem problem("Channel", 8 * steps, 8 * steps);
  const double h = 1.0 / steps;
  Terms terms;
  for (Index i = 0; i < steps; ++i) {
    const double t = i * h;
    const std::array cubic = {t * t * (3 - 2 * t), 6 * t * (1 - t), 6 - 12 * t, -12.0};
    for (int k = 0; k < 4; ++k) {
      problem.start[8 * i + k] = cubic[k];
      const Index joint = 4 * i + k;
      if (i + 1 < steps) {
        terms.push_back({joint, 1, channel_derivative(i, k, 1, h)});
        terms.push_back({joint, -1, channel_derivative(i + 1, k, 0, h)});
      } else {  // u and u' at both ends
        terms.push_back({joint, 1, channel_derivative(k < 2 ? 0 : i, k % 2, k < 2 ? 0 : 1, h)});
      }
      const auto u = [&](int order) { return channel_derivative(i, order, kGaussPoints[k], h); };
      const Index row = 4 * steps + joint;
      terms.insert(terms.end(),
                   {{row, 1, u(4)}, {row, -kReynolds, u(1), u(2)}, {row, kReynolds, u(0), u(3)}});
    }
  }
  set_right_hand_side(problem, 4 * steps - 2, 1);  // u(1)
  define(problem, terms, 4 * steps);
  return problem;
}

// The graph has a vertex for each point of the plane over the field of 3 elements, and a triangle
// for each of its 12 lines, whose corners are joined to the line's points.
TestProblem stable_set() {
  constexpr Index kPoints = 9;
  constexpr Index kVertices = 45;
  std::vector<std::array<Index, 2>> edges;
  Index corner = kPoints;
  for (Index a = 0; a < kPoints; ++a) {
    for (Index b = a + 1; b < kPoints; ++b) {
      const Index c = 3 * ((6 - a / 3 - b / 3) % 3) + (6 - a % 3 - b % 3) % 3;
      if (c < b) continue;
      const std::array line = {a, b, c};
      for (Index k = 0; k < 3; ++k) {
        edges.insert(edges.end(), {{line[k], corner + k}, {corner + k, corner + (k + 1) % 3}});
      }
      corner += 3;
    }
  }

  TestProblem problem("stable_set", 2 * kVertices, length(edges) + 1);
  fill(problem.start, 1);
  Terms terms;
  for (const Index first : {0, kVertices}) {
    Form sum;
    for (Index j = first; j < first + kVertices; ++j) {
      sum.emplace_back(j, 1);
      terms.push_back({0, 1, {{j, 1}}, {{j, 1}}});
    }
    terms.push_back({-1, -1, sum, sum});
    for (Index e = 0; e < length(edges); ++e) {
      terms.push_back({e + 1, 1, {{first + edges[e][0], 1}}, {{first + edges[e][1], 1}}});
    }
  }
  set_right_hand_side(problem, 0, 1);
  define(problem, terms, 0);
  return problem;
}

}  // namespace keel::test
