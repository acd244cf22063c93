#include "core/local_curvature.hpp"

#include "core/status.hpp"
#include "linalg/noise.hpp"

namespace keel {

LocalCurvature::LocalCurvature(Model& model, const Reducer& reducer)
    : model_(model), reducer_(reducer), values_(model.hessian_pattern().nonzeros()) {}

bool LocalCurvature::evaluate_matrix(View x, double weight, View y) {
  const Offers& offers = model_.offers();
  return offers.jacobian_matrix && offers.hessian_matrix && model_.hessian(x, weight, y, values_);
}

void LocalCurvature::estimate_diagonal(const Iterate& w, View lengths, double step, int stream) {
  fill(values_, 0);

  // The gradient errs by about share^0.8, and the best step is the root of that.
  if (const Noise* noise = model_.noise(); noise != nullptr && step < 1)
    step = std::max(step, 10 * std::pow(noise->share, 0.4));
  if (!probe(w, lengths, step, stream)) return;
  const std::vector<Index>& starts = model_.hessian_pattern().starts;
  for (Index j = 0; j < model_.n(); ++j) {
    if (lengths[j] > 0) values_[starts[j + 1] - 1] = std::abs(change()[j]) / (step * lengths[j]);
  }
}

void LocalCurvature::lower_diagonal(const Iterate& w, View moves) {
  if (!probe(w, moves, 1, 0)) return;
  for (Index j = 0; j < model_.n(); ++j) {
    double& entry = values_[model_.hessian_pattern().starts[j + 1] - 1];
    if (std::abs(change()[j]) < entry * moves[j]) entry = std::abs(change()[j]) / moves[j];
  }
}

void LocalCurvature::place_probe(const Iterate& w, View lengths, double step, int stream,
                                 Span x) const {
  const std::int64_t offset = reducer_.offset(model_.n());
  const Bounds& bounds = model_.bounds();
  for (Index j = 0; j < model_.n(); ++j) {
    const double move = step * lengths[j] * noise(offset + j, stream);
    const auto fits = [&](double v) { return bounds.lower[j] <= v && v <= bounds.upper[j]; };
    x[j] = w.x[j] + (fits(w.x[j] + move) ? move : fits(w.x[j] - move) ? -move : 0);
  }
}

bool LocalCurvature::by_products() const {
  return model_.offers().hessian_products && !model_.offers().hessian_matrix;
}

void LocalCurvature::make_room() {
  if (!move_.empty()) return;
  if (by_products()) {
    near_.lagrangian_gradient.resize(model_.n());
  } else {
    near_ = make_iterate(model_);
  }
  move_.resize(model_.n());
}

bool LocalCurvature::probe(const Iterate& w, View lengths, double step, int stream) {
  reducer_.together([&] { make_room(); });
  place_probe(w, lengths, step, stream, move_);
  if (!by_products()) near_.x = move_;
  axpy(-1, w.x, move_);
  if (by_products()) {
    try {
      model_.hessian_product(w.x, 1, w.y, move_, near_.lagrangian_gradient);
    } catch (const UndefinedProduct&) {
      return false;
    }
    return true;
  }
  near_.y = w.y;
  if (!evaluate_derivatives(model_, near_)) return false;
  axpy(-1, w.lagrangian_gradient, near_.lagrangian_gradient);
  return true;
}

}  // namespace keel
