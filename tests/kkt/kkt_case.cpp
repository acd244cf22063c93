#include "kkt/kkt_case.hpp"

#include <stdexcept>

extern "C" {
void dsyev_(const char*, const char*, const int*, double*, const int*, double*, double*, const int*,
            int*, std::size_t, std::size_t);
void dsysv_(const char*, const int*, const int*, double*, const int*, int*, double*, const int*,
            double*, const int*, int*, std::size_t);
}

namespace keel {
namespace {

constexpr int kLapackBlock = 64;

Pattern compress(Index rows, Index columns, const std::vector<KktCase::Entry>& entries,
                 Vector& values) {
  std::vector<Index> row_of;
  std::vector<Index> column_of;
  for (const auto& entry : entries) {
    row_of.push_back(entry.row);
    column_of.push_back(entry.column);
  }
  std::vector<Index> slots;
  Pattern pattern = Pattern::from_triplets(rows, columns, row_of, column_of, slots);
  values.assign(pattern.nonzeros(), 0);
  for (std::size_t k = 0; k < slots.size(); ++k) values[slots[k]] += entries[k].value;
  return pattern;
}

}  // namespace

KktCase::KktCase(Index n, Index m, std::vector<Entry> upper, const std::vector<Entry>& entries)
    : n(n), m(m), p(n), q(m) {
  for (Index k = 0; k < n; ++k) upper.push_back({k, k, 0});
  hessian = compress(n, n, upper, h);
  jacobian = compress(m, n, entries, j);
}

KktCase KktCase::random(Index n, Index m, Index band, double density, unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> value(-1, 1);
  std::bernoulli_distribution present(density);
  std::vector<Entry> upper;
  for (Index column = 0; column < n; ++column) {
    upper.push_back({column, column, 1});
    for (Index row = std::max(0, column - band); row < column; ++row) {
      if (!present(generator)) continue;
      const double v = value(generator);
      upper.insert(upper.end(),
                   {{row, column, v}, {row, row, std::abs(v)}, {column, column, std::abs(v)}});
    }
  }
  std::vector<Entry> entries;
  for (Index row = 0; row < m && n > 0; ++row) {
    const Index centre = row * n / m;
    double sum = 1;
    for (Index column = std::max(0, centre - band); column < std::min(n, centre + band); ++column) {
      if (column == centre || !present(generator)) continue;
      entries.push_back({row, column, value(generator)});
      sum += std::abs(entries.back().value);
    }
    entries.push_back({row, centre, sum});
  }
  return {n, m, upper, entries};
}

KktCase KktCase::mesh(Index side, int dimensions, bool controlled) {
  const auto points = static_cast<Index>(std::lround(std::pow(side, dimensions)));
  std::vector<Entry> entries;
  for (Index k = 0; k < points; ++k) {
    entries.push_back({k, k, 2.0 * dimensions});
    if (controlled) entries.push_back({k, points + k, -1});
    for (Index stride = 1; stride < points; stride *= side) {
      if (k / stride % side == 0) continue;
      entries.insert(entries.end(), {{k, k - stride, -1}, {k - stride, k, -1}});
    }
  }
  KktCase result(controlled ? 2 * points : points, points, {}, entries);
  result.shift = controlled ? 1 : 0;
  return result;
}

KktCase KktCase::with_dense_rows(Index rows, double density) const {
  const auto entries_of = [](const Pattern& pattern, const Vector& values) {
    std::vector<Entry> entries;
    for (Index column = 0; column < pattern.columns; ++column) {
      for (Index k = pattern.starts[column]; k < pattern.starts[column + 1]; ++k) {
        entries.push_back({pattern.indices[k], column, values[k]});
      }
    }
    return entries;
  };
  std::vector<Entry> entries = entries_of(jacobian, j);
  std::mt19937 generator(rows);
  std::uniform_real_distribution<double> value(-1, 1);
  std::bernoulli_distribution present(density);
  for (Index k = 0; k < rows * n; ++k) {
    if (present(generator)) entries.push_back({m + k / n, k % n, value(generator)});
  }
  KktCase result(n, m + rows, entries_of(hessian, h), entries);
  result.shift = shift;
  return result;
}

Vector KktCase::times(View v) const {
  Vector kept(v.begin(), v.end());
  const auto diagonal = [this](Index k) { return k < n ? p[k] : -q[k - n]; };
  for (Index k = 0; k < order(); ++k) kept[k] = std::isinf(diagonal(k)) ? 0 : v[k];
  Vector out(order());
  Vector pulled(n);
  multiply(hessian, matrix().hessian, View(kept).first(n), Span(out).first(n));
  multiply_transposed(jacobian, j, View(kept).subspan(n), pulled);
  axpy(1, pulled, out);
  multiply(jacobian, j, View(kept).first(n), Span(out).subspan(n));
  for (Index k = 0; k < order(); ++k) {
    const double d = diagonal(k);
    out[k] = std::isinf(d) ? std::copysign(1.0, d) * v[k] : out[k] + d * v[k];
  }
  return out;
}

Vector KktCase::dense() const {
  Vector result;
  for (Index k = 0; k < order(); ++k) {
    Vector unit(order());
    unit[k] = 1;
    const Vector column = times(unit);
    result.insert(result.end(), column.begin(), column.end());
  }
  return result;
}

Vector KktCase::eigenvalues() const {
  const int size = order();
  const int room = kLapackBlock * size;
  Vector a = dense();
  Vector result(size);
  Vector work(room);
  int info = 0;
  dsyev_("N", "L", &size, a.data(), &size, result.data(), work.data(), &room, &info, 1, 1);
  if (info != 0) throw std::runtime_error("dsyev failed");
  return result;
}

Vector KktCase::lapack_solution(Vector rhs) const {
  const int size = order();
  const int room = kLapackBlock * size;
  const int one = 1;
  Vector a = dense();
  Vector work(room);
  std::vector<int> pivots(size);
  int info = 0;
  dsysv_("L", &size, &one, a.data(), &size, pivots.data(), rhs.data(), &size, work.data(), &room,
         &info, 1);
  if (info != 0) throw std::runtime_error("dsysv failed");
  return rhs;
}

Solved::Solved(const KktCase& k, View rhs, int threads, Factorization choice)
    : control(choice), x(k.order()) {
  KktSolver solver(k.hessian, k.jacobian, factorizations, control);
  solver.set_threads(threads);
  inertia = solver.factor(k.matrix());
  if (inertia == Inertia::kCorrect) error = solver.solve(rhs, x);
}

Vector random_vector(Index size, unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> value(-1, 1);
  Vector result(size);
  for (double& entry : result) entry = value(generator);
  return result;
}

double relative_distance(View a, View b) {
  Vector difference(a.size());
  combine(a, -1, b, difference);
  return all_finite(a) ? norm_inf(difference) / norm_inf(b) : kInfinity;
}

}  // namespace keel
