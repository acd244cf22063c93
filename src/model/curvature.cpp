#include "model/curvature.hpp"

#include "core/status.hpp"
#include "linalg/noise.hpp"

namespace keel {

LocalCurvature::LocalCurvature(Model& model, const Reducer& reducer)
    : model_(model), reducer_(reducer), values_(model.hessian_pattern().nonzeros()) {}

bool LocalCurvature::evaluate_matrix(const Iterate& w) {
  const Offers& offers = model_.offers();
  return offers.jacobian_matrix && offers.hessian_matrix && model_.hessian(w.x, 1, w.y, values_);
}

void LocalCurvature::estimate_diagonal(const Iterate& w, View lengths, double step, int stream) {
  reducer_.together([&] { make_room(); });
  const std::int64_t offset = reducer_.offset(model_.n());
  const Bounds& bounds = model_.bounds();
  for (Index j = 0; j < model_.n(); ++j) {
    const double move = step * lengths[j] * noise(offset + j, stream);
    const auto fits = [&](double x) { return bounds.lower[j] <= x && x <= bounds.upper[j]; };
    direction_[j] = fits(w.x[j] + move) ? move : fits(w.x[j] - move) ? -move : 0;
  }
  fill(values_, 0);
  const Span change = near_.lagrangian_gradient;
  if (!multiply(w, direction_, change)) return;
  const std::vector<Index>& starts = model_.hessian_pattern().starts;
  for (Index j = 0; j < model_.n(); ++j) {
    if (lengths[j] > 0) values_[starts[j + 1] - 1] = std::abs(change[j]) / (step * lengths[j]);
  }
}

bool LocalCurvature::by_products() const {
  return model_.offers().hessian_products && !model_.offers().hessian_matrix;
}

void LocalCurvature::make_room() {
  if (!direction_.empty()) return;
  if (by_products()) {
    near_.lagrangian_gradient.resize(model_.n());
  } else {
    near_ = make_iterate(model_);
  }
  direction_.resize(model_.n());
}

bool LocalCurvature::multiply(const Iterate& w, View direction, Span out) {
  if (by_products()) {
    try {
      model_.hessian_product(w.x, 1, w.y, direction, out);
    } catch (const UndefinedProduct&) {
      return false;
    }
    return true;
  }
  combine(w.x, 1, direction, near_.x);
  near_.y = w.y;
  if (!evaluate_derivatives(model_, near_)) return false;
  combine(near_.lagrangian_gradient, -1, w.lagrangian_gradient, out);
  return true;
}

}  // namespace keel
