#include "methods/fletcher/jacobian_system.hpp"

#include "core/common_options.hpp"
#include "linalg/augmented/direct.hpp"

namespace keel::fletcher {
namespace {

constexpr double kTightening = 1e-3;
constexpr double kTightestEta = 1e-13;  // Krylov methods reach little more in double precision

}  // namespace

JacobianSystem::JacobianSystem(Model& model, Context& context, Rows rows)
    : model_(model), context_(context), all_rows_(rows == Rows::kAll) {}

void JacobianSystem::reset() {
  const Options& options = context_.options;
  const auto factorization = options.choice<AugmentedFactor>(kFactorization);
  const bool rows_changed = !all_rows_ && !std::ranges::equal(linear_rows_, model_.linear_rows());
  if (context_.reducer.any(!system_ || rows_changed || factorization != factorization_)) {
    system_.reset();
    factorization_ = factorization;
    context_.reducer.together([&] {
      if (!all_rows_) select_linear_rows();
      make_back_end();
    });
  }
  // The bound on the singular values is of the whole Jacobian.
  inexactness_ = {.eta = options[kEta], .singular_value = all_rows_ ? options[kSingularValue] : 0};
}

void JacobianSystem::select_linear_rows() {
  linear_rows_.assign(model_.linear_rows().begin(), model_.linear_rows().end());
  spread_.assign(model_.m(), 0.0);
  product_.resize(model_.m());

  const Pattern& whole = model_.jacobian_pattern();
  pattern_ = {.rows = length(linear_rows_), .columns = whole.columns};
  source_.clear();
  for (Index j = 0; j < whole.columns; ++j) {
    for (Index k = whole.starts[j]; k < whole.starts[j + 1]; ++k) {
      const auto row = std::ranges::lower_bound(linear_rows_, whole.indices[k]);
      if (row == linear_rows_.end() || *row != whole.indices[k]) continue;
      pattern_.indices.push_back(static_cast<Index>(row - linear_rows_.begin()));
      source_.push_back(k);
    }
    pattern_.starts.push_back(pattern_.nonzeros());
  }
  values_.resize(source_.size());
}

void JacobianSystem::make_back_end() {
  if (!model_.offers().jacobian_matrix) {
    KrylovOperator& products = *this;
    const Index m = all_rows_ ? model_.m() : length(linear_rows_);
    auto iterative = std::make_unique<IterativeSystem>(products, model_.n(), m, context_.reducer);
    iterative_ = iterative.get();
    system_ = std::move(iterative);
    return;
  }
  const Pattern& pattern = all_rows_ ? model_.jacobian_pattern() : pattern_;
  std::int64_t& factorizations = context_.statistics.factorizations;
  ++context_.statistics.analyses;
  system_ = factorization_ == AugmentedFactor::kQr
                ? make_qr_system(pattern, factorizations, context_)
                : make_ldl_system(pattern, factorizations, context_.threads, context_);
}

bool JacobianSystem::prepare(const Iterate& w, double delta) {
  point_ = &w;
  if (iterative_ != nullptr) iterative_->set_inexactness(inexactness_);
  for (Index k = 0; k < length(source_); ++k) values_[k] = w.jacobian[source_[k]];
  return system_->prepare(all_rows_ ? w.jacobian : values_, delta);
}

bool JacobianSystem::tighten() {
  if (iterative_ == nullptr || inexactness_.eta <= kTightestEta) return false;
  inexactness_.eta = std::max(kTightening * inexactness_.eta, kTightestEta);
  return true;
}

void JacobianSystem::multiply(View v, Span out) {
  multiply_jacobian(model_, *point_, v, all_rows_ ? out : product_);
  if (!all_rows_) gather(product_, out);
}

void JacobianSystem::multiply_transposed(View v, Span out) {
  multiply_jacobian_transposed(model_, *point_, all_rows_ ? v : spread(v), out);
}

// For the linear rows, the principal submatrix of the preconditioner: positive definite too.
void JacobianSystem::precondition(View v, Span out) {
  if (!preconditioned()) return copy(v, out);
  if (all_rows_) return model_.precondition(point_->x, v, out);
  model_.precondition(point_->x, spread(v), product_);
  gather(product_, out);
}

View JacobianSystem::spread(View part) {
  for (Index i = 0; i < length(part); ++i) spread_[linear_rows_[i]] = part[i];
  return spread_;
}

void JacobianSystem::gather(View whole, Span part) const {
  for (Index i = 0; i < length(part); ++i) part[i] = whole[linear_rows_[i]];
}

}  // namespace keel::fletcher
