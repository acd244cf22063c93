#include "methods/pdlcl/elastic_qp.hpp"

#include "core/common_options.hpp"

namespace keel {
namespace {

// b: a power of two, so that scaling by it is exact.
constexpr double kStiffness = 128;

Pattern with_slack_diagonal(Pattern hessian, Index m) {
  for (Index i = 0; i < m; ++i) {
    hessian.indices.push_back(hessian.columns + i);
    hessian.starts.push_back(hessian.nonzeros());
  }
  hessian.rows = hessian.columns += m;
  return hessian;
}

Pattern stacked_twice(const Pattern& jacobian) {
  const Index m = jacobian.rows;
  Pattern stacked;
  stacked.rows = 2 * m;
  stacked.columns = jacobian.columns + m;
  for (Index j = 0; j < jacobian.columns; ++j) {
    for (const Index offset : {0, m}) {
      for (Index k = jacobian.starts[j]; k < jacobian.starts[j + 1]; ++k) {
        stacked.indices.push_back(offset + jacobian.indices[k]);
      }
    }
    stacked.starts.push_back(stacked.nonzeros());
  }
  for (Index i = 0; i < m; ++i) {
    stacked.indices.insert(stacked.indices.end(), {i, m + i});
    stacked.starts.push_back(stacked.nonzeros());
  }
  return stacked;
}

}  // namespace

ElasticQp::ElasticQp(const Model& model, Context& context)
    : n_(model.n()),
      m_(model.m()),
      jacobian_(model.jacobian_pattern()),
      context_(context),
      hessian_pattern_(with_slack_diagonal(model.hessian_pattern(), m_)),
      jacobian_pattern_(stacked_twice(jacobian_)),
      kkt_(hessian_pattern_, jacobian_pattern_, context.statistics.factorizations, context),
      solver_(hessian_pattern_, jacobian_pattern_, kkt_, context),
      hessian_values_(hessian_pattern_.nonzeros()),
      jacobian_values_(jacobian_pattern_.nonzeros()),
      gradient_(n_ + m_),
      lower_(n_ + m_),
      upper_(n_ + m_),
      residuals_(jacobian_pattern_.rows),
      row_lower_(jacobian_pattern_.rows),
      row_upper_(jacobian_pattern_.rows),
      estimate_(jacobian_pattern_.rows),
      y_lower_(jacobian_pattern_.rows, -kInfinity),
      y_upper_(jacobian_pattern_.rows, kInfinity) {
  ++context.statistics.analyses;
}

void ElasticQp::reset(Index rank) {
  low_rank_columns_.reserve(gradient_.size() * rank);
  kkt_.set_threads(context_.threads);
  solver_.reset();
}

bool ElasticQp::solve(const Data& data) {
  set_hessian(data);
  set_jacobian(data);
  set_vectors(data);
  const Qp qp{.hessian = {.values = hessian_values_,
                          .low_rank = {low_rank_columns_, data.hessian.low_rank.signs}},
              .jacobian = jacobian_values_,
              .gradient = gradient_,
              .constraints = residuals_,
              .lower = lower_,
              .upper = upper_,
              .row_lower = row_lower_,
              .row_upper = row_upper_,
              .estimate = estimate_,
              .delta = data.parameters.mu,
              .y_lower = y_lower_,
              .y_upper = y_upper_};
  return solver_.solve(qp);
}

double ElasticQp::penalty(double residual, double sigma, double mu) {
  const double delta = mu / (kStiffness * kStiffness);
  const double multiplier = project(residual / delta, -sigma, sigma);
  return multiplier * (residual - delta * multiplier / 2);
}

double ElasticQp::elastic_multiplier(Index i) const { return kStiffness * solver_.y()[m_ + i]; }

// The slacks get their curvature from the merit function's rows, so H is only padded with zeros.
void ElasticQp::set_hessian(const Data& data) {
  fill(hessian_values_, 0);
  copy(data.hessian.values, hessian_values_);
  for (Index j = 0; j < n_; ++j) {
    hessian_values_[hessian_pattern_.starts[j + 1] - 1] += data.hessian.shift;
  }
  const LowRank& low_rank = data.hessian.low_rank;
  const std::size_t height = gradient_.size();
  low_rank_columns_.assign(low_rank.signs.size() * height, 0);
  for (std::size_t k = 0; k < low_rank.signs.size(); ++k) {
    copy(low_rank.columns.subspan(k * n_, n_), Span(low_rank_columns_).subspan(k * height));
  }
}

void ElasticQp::set_jacobian(const Data& data) {
  auto out = jacobian_values_.begin();
  for (Index j = 0; j < n_; ++j) {
    const Index first = jacobian_.starts[j];
    const Index last = jacobian_.starts[j + 1];
    for (Index k = first; k < last; ++k) *out++ = data.w.jacobian[k];
    for (Index k = first; k < last; ++k) *out++ = kStiffness * data.base_jacobian[k];
  }
  for (Index i = 0; i < m_; ++i) {
    *out++ = -1;
    *out++ = -kStiffness;
  }
}

void ElasticQp::set_vectors(const Data& data) {
  const Bounds& bounds = data.bounds;
  copy(data.w.g, gradient_);
  copy(data.parameters.estimate, estimate_);
  for (Index j = 0; j < n_; ++j) {
    lower_[j] = std::max(bounds.lower[j] - data.w.x[j], -data.radius);
    upper_[j] = std::min(bounds.upper[j] - data.w.x[j], data.radius);
  }
  for (Index i = 0; i < m_; ++i) {
    const double s = data.slacks[i];
    lower_[n_ + i] = data.split.lower[i] - s;
    upper_[n_ + i] = data.split.upper[i] - s;
    row_lower_[i] = data.split.row_lower[i];
    row_upper_[i] = data.split.row_upper[i];
    row_lower_[m_ + i] = kStiffness * row_lower_[i];
    row_upper_[m_ + i] = kStiffness * row_upper_[i];
    residuals_[i] = data.w.c[i] - s;
    residuals_[m_ + i] = kStiffness * (data.linear_c[i] - s);
    y_upper_[m_ + i] = data.sigma / kStiffness;
    y_lower_[m_ + i] = -y_upper_[m_ + i];
  }
}

}  // namespace keel
