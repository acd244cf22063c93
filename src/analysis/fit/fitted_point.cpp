#include "analysis/fit/fitted_point.hpp"

namespace keel {
namespace {

constexpr double kMostEntriesFromProducts = 1e8;

}  // namespace

FittedPoint::FittedPoint(const Problem& problem, const Loss& loss, View x, Context& context)
    : gate_(problem, context),
      function_(*problem.residuals, {"residual", "residual Jacobian"}, problem, gate_),
      x_(x.begin(), x.end()) {
  function_.refresh(*problem.residuals, context.options);
  if (!function_.evaluate(x_)) refuse();
  residuals_.assign(function_.values().begin(), function_.values().end());
  weights_.resize(residuals_.size());
  for (Index i = 0; i < length(weights_); ++i)
    weights_[i] = loss(residuals_[i], problem.residuals->weight(i)).weight;
}

void FittedPoint::differentiate() {
  gate_.begin_solve();  // the callbacks may have been at other points
  if (function_.stored()) {
    if (!function_.differentiate(x_)) refuse();
    return;
  }
  const std::size_t n = x_.size();
  if (static_cast<double>(n) * function_.count() > kMostEntriesFromProducts) {
    throw Error(KEEL_ERROR_UNSUPPORTED,
                text("the covariance needs the residuals' Jacobian as a matrix, and products give "
                     "one of at most ",
                     kMostEntriesFromProducts, " entries; give it to keel_set_residual_jacobian"));
  }
  dense_ = RowBlocks::dense(function_.count(), function_.columns());
  from_products_.resize(dense_.nonzeros());
  Vector unit(n);
  Vector column(residuals_.size());
  for (std::size_t j = 0; j < n; ++j) {
    unit[j] = 1;
    if (!function_.multiply(x_, unit, column)) refuse();
    unit[j] = 0;
    for (std::size_t i = 0; i < column.size(); ++i) from_products_[i * n + j] = column[i];
  }
}

void FittedPoint::refuse() const {
  throw Error(KEEL_ERROR_UNSUPPORTED, text("the fit cannot be analysed at this point: ",
                                           function_.describe_fault("residual")));
}

}  // namespace keel
