#include "model/hessian.hpp"

#include "core/common_options.hpp"
#include "core/scaling.hpp"

namespace keel {
namespace {

// A pair costs two more solves with each factor and three vectors. That is nothing on a small
// problem, where a long memory comes close to full BFGS.
Index automatic_memory(double n) {
  constexpr double kSmall = 200;
  constexpr double kMedium = 5000;
  if (n <= kSmall) return 25;
  return n <= kMedium ? 12 : 6;
}

}  // namespace

Hessian::Hessian(Model& model, Context& context, Need need)
    : model_(model),
      context_(context),
      source_(Source::kLbfgs),
      lbfgs_(model.n(), context.reducer) {
  if (need != Need::kQuasiNewton && model.offers().hessian_matrix) {
    source_ = Source::kMatrix;
    values_.resize(model.hessian_pattern().nonzeros());
  } else if (need == Need::kProducts && model.offers().hessian_products) {
    source_ = Source::kProducts;
    x_.resize(model.n());
    y_.resize(model.m());
  }
}

void Hessian::reset() {
  learning_ = !exact();
  if (learning_) forget_pairs();
}

void Hessian::forget_pairs() {
  Index memory = context_.options.integer(option::kLbfgsMemory);
  if (memory == 0) memory = automatic_memory(context_.reducer.sum(model_.n()));
  context_.reducer.together([&] {
    step_.resize(model_.n());
    change_.resize(model_.n());
    lbfgs_.reset(memory, function_size(model_.offers().jacobian_matrix));
  });
}

bool Hessian::evaluate(View x, View y, double weight) {
  if (source_ == Source::kMatrix) {
    defined_ = model_.hessian(x, weight, y, values_);
    context_.hessian_defined = context_.hessian_defined || defined_;
    if (!defined_ && !learning_) {
      learning_ = true;
      context_.hessian_undefined = true;
      forget_pairs();
    }
    return defined_;
  }
  if (source_ == Source::kProducts) {
    copy(x, x_);
    copy(y, y_);
    weight_ = weight;
  }
  return true;
}

void Hessian::learn(const Iterate& from, const Iterate& to, double weight) {
  if (!learning_) return;
  combine(to.x, -1, from.x, step_);
  multiply_jacobian_transposed(model_, from, to.y, change_);
  for (Index j = 0; j < length(change_); ++j) {
    change_[j] =
        to.lagrangian_gradient[j] - from.g[j] - change_[j] + (weight - 1) * (to.g[j] - from.g[j]);
  }
  lbfgs_.update(step_, change_);
}

Symmetric Hessian::matrix() const {
  return source_ == Source::kMatrix && defined_ ? Symmetric{values_, 0, {}} : lbfgs_.matrix();
}

void Hessian::multiply(View v, Span out) {
  if (source_ == Source::kLbfgs) {
    lbfgs_.multiply(v, out);
  } else if (source_ == Source::kProducts) {
    model_.hessian_product(x_, weight_, y_, v, out);
  } else {
    ++context_.statistics.hessian_products;
    keel::multiply(model_.hessian_pattern(), matrix(), v, out);
  }
}

}  // namespace keel
