#include "linalg/kkt/scaled_kkt.hpp"

#include <bit>
#include <numeric>

namespace keel {
namespace {

// The least size of H once scaled, where J has entries of 1. The diagonal that stands in for H in a
// least-squares problem may be smaller: its caller chooses it for a good condition number.
constexpr double kLeastHessian = 1e-4;
constexpr double kLeastDiagonal = 1e-8;

constexpr int kMantissaBits = 52;
constexpr std::int64_t kExponentBias = 1023;

// The power of two s with s^2 size in [1/2, 2); 1 for a size of zero, 0 for an infinite one.
double inverse_root(double size) {
  const auto field = static_cast<std::int64_t>(std::bit_cast<std::uint64_t>(size) >> kMantissaBits);
  if (field == 0) return 1;
  if (field > 2 * kExponentBias) return 0;
  const std::int64_t half = (field - kExponentBias + 1) >> 1;
  return std::bit_cast<double>((kExponentBias - half) << kMantissaBits);
}

}  // namespace

ScaledKkt::ScaledKkt(const Pattern& hessian, const Pattern& jacobian, const Pattern& graph,
                     std::span<const Index> order)
    : hessian_(hessian),
      jacobian_(jacobian),
      position_(order.size()),
      hessian_slots_(hessian.nonzeros() - hessian.columns),
      jacobian_slots_(jacobian.nonzeros()),
      is_constraint_(order.size()),
      values_(graph.nonzeros() / 2),
      diagonal_(order.size()),
      scales_(order.size()) {
  for (Index k = 0; k < length(order); ++k) {
    position_[order[k]] = k;
    is_constraint_[k] = order[k] >= hessian.columns ? 1 : 0;
  }
  place_entries(graph, order);
}

void ScaledKkt::place_entries(const Pattern& graph, std::span<const Index> order) {
  const Index size = length(order);
  lower_ = {size, size, std::vector<Index>(size + 1), std::vector<Index>(values_.size())};
  for (Index v = 0; v < size; ++v) {
    Index later = 0;
    for (Index p = graph.starts[v]; p < graph.starts[v + 1]; ++p) {
      later += position_[graph.indices[p]] > position_[v] ? 1 : 0;
    }
    lower_.starts[position_[v] + 1] = later;
  }
  std::partial_sum(lower_.starts.begin(), lower_.starts.end(), lower_.starts.begin());
  std::vector<Index> next = lower_.starts;
  for (Index row = 0; row < size; ++row) {
    for (Index p = graph.starts[order[row]]; p < graph.starts[order[row] + 1]; ++p) {
      const Index column = position_[graph.indices[p]];
      if (column < row) lower_.indices[next[column]++] = row;
    }
  }

  const auto slot = [&](Index a, Index b) {
    const auto [column, row] = std::minmax(position_[a], position_[b]);
    const auto first = lower_.indices.begin();
    return static_cast<Index>(
        std::lower_bound(first + lower_.starts[column], first + lower_.starts[column + 1], row) -
        first);
  };
  const Index n = hessian_.columns;
  for (Index j = 0; j < n; ++j) {
    for (Index p = hessian_.starts[j]; p < hessian_.starts[j + 1] - 1; ++p) {
      hessian_slots_[p - j] = slot(hessian_.indices[p], j);
    }
    for (Index p = jacobian_.starts[j]; p < jacobian_.starts[j + 1]; ++p) {
      jacobian_slots_[p] = slot(n + jacobian_.indices[p], j);
    }
  }
}

bool ScaledKkt::assemble(const KktMatrix& matrix) {
  set_diagonal(matrix);
  scale_variables(matrix);
  scale_constraints(matrix.jacobian);
  return std::isfinite(scatter(matrix));
}

// Also starts scales_ as the size of each diagonal entry.
void ScaledKkt::set_diagonal(const KktMatrix& matrix) {
  const Index n = hessian_.columns;
  for (Index j = 0; j < n; ++j) {
    double entry = matrix.hessian.shift;
    if (!matrix.hessian.values.empty()) entry += matrix.hessian.values[hessian_.starts[j + 1] - 1];
    if (!matrix.primal_diagonal.empty()) entry += matrix.primal_diagonal[j];
    diagonal_[position_[j]] = entry;
    scales_[j] = std::abs(entry);
  }
  for (Index i = 0; i < constraints(); ++i) {
    const double entry = matrix.dual_diagonal.empty() ? 0 : matrix.dual_diagonal[i];
    diagonal_[position_[n + i]] = -entry;
    scales_[n + i] = std::abs(entry);
  }
}

// One step of Ruiz's iteration on the variables' rows.
void ScaledKkt::scale_variables(const KktMatrix& matrix) {
  const Index n = hessian_.columns;
  const View hessian = matrix.hessian.values;
  for (Index j = 0; j < n && !hessian.empty(); ++j) {
    double size = scales_[j];
    for (Index p = hessian_.starts[j]; p < hessian_.starts[j + 1] - 1; ++p) {
      double& other = scales_[hessian_.indices[p]];
      other = std::max(other, std::abs(hessian[p]));
      size = std::max(size, std::abs(hessian[p]));
    }
    scales_[j] = size;
  }
  // H and J can be scaled apart: a tiny H must not pass for rounding error beside J.
  const double largest = norm_inf(View(scales_).first(n));
  const double least = hessian.empty() ? kLeastDiagonal : kLeastHessian;
  const double weight = largest > 0 ? std::min(1.0, largest / least) : 1;
  for (Index j = 0; j < n; ++j) {
    double size = scales_[j];
    for (Index p = jacobian_.starts[j]; p < jacobian_.starts[j + 1]; ++p) {
      size = std::max(size, weight * std::abs(matrix.jacobian[p]));
    }
    scales_[j] = inverse_root(size);
  }
}

// Given the variables' scales, brings the largest entry of each constraint's row to about 1.
void ScaledKkt::scale_constraints(View jacobian) {
  const Index n = hessian_.columns;
  const Span sizes = Span(scales_).subspan(n);
  for (Index j = 0; j < n; ++j) {
    for (Index p = jacobian_.starts[j]; p < jacobian_.starts[j + 1]; ++p) {
      const double entry = jacobian[p] * scales_[j];
      double& size = sizes[jacobian_.indices[p]];
      size = std::max(size, entry * entry);
    }
  }
  for (double& size : sizes) size = inverse_root(size);
}

// Returns the sum of all entries, which shows whether they are finite.
double ScaledKkt::scatter(const KktMatrix& matrix) {
  const Index n = hessian_.columns;
  const View hessian = matrix.hessian.values;
  double total = 0;
  for (Index j = 0; j < n; ++j) {
    const double scale = scales_[j];
    double sum = 0;
    for (Index p = hessian_.starts[j]; p < hessian_.starts[j + 1] - 1; ++p) {
      const double entry = hessian.empty() ? 0 : hessian[p] * scale * scales_[hessian_.indices[p]];
      values_[hessian_slots_[p - j]] = entry;
      sum += entry;
    }
    for (Index p = jacobian_.starts[j]; p < jacobian_.starts[j + 1]; ++p) {
      const double entry = matrix.jacobian[p] * scale * scales_[n + jacobian_.indices[p]];
      values_[jacobian_slots_[p]] = entry;
      sum += entry;
    }
    total += sum;
  }
  for (Index i = 0; i < order(); ++i) {
    double& entry = diagonal_[position_[i]];
    const double unit = i < n ? 1 : -1;
    entry = scales_[i] == 0 && !std::isnan(entry) ? unit : entry * scales_[i] * scales_[i];
    total += entry;
  }
  return total;
}

void ScaledKkt::multiply(View v, Span out) const {
  // Backwards, so that each entry of `out` is set before anything is added to it.
  for (Index j = order() - 1; j >= 0; --j) {
    const double factor = v[j];
    double sum = diagonal_[j] * factor;
    for (Index p = lower_.starts[j]; p < lower_.starts[j + 1]; ++p) {
      const Index i = lower_.indices[p];
      out[i] += values_[p] * factor;
      sum += values_[p] * v[i];
    }
    out[j] = sum;
  }
}

void ScaledKkt::scale_in(View v, Span out) const {
  for (Index i = 0; i < length(v); ++i) out[position_[i]] = scales_[i] == 0 ? 0 : scales_[i] * v[i];
  for (Index i = length(v); i < order(); ++i) out[position_[i]] = 0;
}

void ScaledKkt::scale_out(View v, Span out) const {
  for (Index i = 0; i < order(); ++i) out[i] = scales_[i] * v[position_[i]];
}

}  // namespace keel
