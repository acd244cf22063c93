#include "analysis/sparse_model.hpp"

namespace keel::test {
namespace {

void add_patterns(const SparseModel& model, TestProblem& problem) {
  for (Index i = 0; i < problem.m; ++i) {
    const Row& row = model.rows[i];
    problem.row_lower[i] = row.lower;
    problem.row_upper[i] = row.upper;
    if (row.bend == 0) problem.linear_rows.push_back(i);
    for (const Weighted& term : row.terms) {
      problem.jacobian_pattern.add(i, term.index);
      if (row.bend != 0) problem.hessian_pattern.add(term.index, term.index);
    }
  }
  for (const Row& residual : model.residuals) {
    for (const Weighted& a : residual.terms) {
      for (const Weighted& b : residual.terms) {
        if (a.index >= b.index) problem.hessian_pattern.add(a.index, b.index);
      }
    }
  }
}

// In the order of add_patterns().
void write_hessian(const SparseModel& model, double weight, const double* y, double* out) {
  for (const Row& row : model.rows) {
    for (const Weighted& term : row.terms) {
      if (row.bend != 0) *out++ = *y * row.bend * term.weight;
    }
    ++y;
  }
  for (const Row& residual : model.residuals) {
    for (const Weighted& a : residual.terms) {
      for (const Weighted& b : residual.terms) {
        if (a.index >= b.index) *out++ = weight * a.weight * b.weight;
      }
    }
  }
}

}  // namespace

double Row::value(const double* x) const {
  double sum = 0;
  for (const auto& [j, weight] : terms) sum += weight * (x[j] + bend * x[j] * x[j] / 2);
  return sum;
}

Row row_sum(const Row& a, double weight, const Row& b) {
  Row sum{a.terms, a.lower + weight * b.lower, a.upper + weight * b.upper, a.bend};
  for (const Weighted& term : b.terms) sum.terms.push_back({term.index, weight * term.weight});
  return sum;
}

void SparseModel::track(View target) {
  for (Index j = 0; j < length(target); ++j) residuals.push_back({{{j, 1}}, target[j]});
}

TestProblem SparseModel::problem() const {
  TestProblem problem("sparse_model", length(q), length(rows));
  problem.lower = lower;
  problem.upper = upper;
  add_patterns(*this, problem);
  const auto model = std::make_shared<const SparseModel>(*this);
  problem.objective = [model](const double* x) {
    double f = dot(model->q, View(x, model->q.size()));
    for (const Row& row : model->residuals) f += std::pow(row.value(x) - row.lower, 2) / 2;
    return f;
  };
  problem.gradient = [model](const double* x, double* g) {
    std::ranges::copy(model->q, g);
    for (const Row& row : model->residuals) {
      const double residual = row.value(x) - row.lower;
      for (const auto& [j, weight] : row.terms) g[j] += weight * residual;
    }
  };
  problem.constraints = [model](const double* x, double* c) {
    for (const Row& row : model->rows) *c++ = row.value(x);
  };
  problem.jacobian = [model](const double* x, double* out) {
    for (const Row& row : model->rows) {
      for (const auto& [j, weight] : row.terms) *out++ = weight * (1 + row.bend * x[j]);
    }
  };
  problem.hessian = [model](const double*, double weight, const double* y, double* out) {
    write_hessian(*model, weight, y, out);
  };
  return problem;
}

Combination random_terms(Random& random, Index n, Index count) {
  Combination terms;
  const std::vector<Index> order = random.order(n);
  for (Index k = 0; k < count; ++k) {
    const double draw = random.uniform();
    terms.push_back({order[k], draw + std::copysign(0.5, draw)});
  }
  std::ranges::sort(terms, {}, &Weighted::index);
  return terms;
}

SparseModel ring_of_equations(Index n, int seed) {
  Random random(seed);
  SparseModel model(n);
  const Vector ones(n, 1);
  for (Index i = 0; i < n; ++i) {
    Row row{{{i, 4 + random.uniform()},
             {(i + 1) % n, 1 + random.uniform() / 4},
             {(i + 7) % n, -1 + random.uniform() / 4}}};
    row.lower = row.upper = row.value(ones.data());
    model.rows.push_back(row);
  }
  return model;
}

}  // namespace keel::test
