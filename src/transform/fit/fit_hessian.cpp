#include "transform/fit/fit_hessian.hpp"

#include "linalg/noise.hpp"
#include "linalg/out_of_memory.hpp"

namespace keel {
namespace {

// A difference moves a variable by kStep of its size. The size of one that is far from its origin
// is kReach times the move that doubles f, but never below kLeastSize |x|.
constexpr double kStep = 1e-7;
constexpr double kReach = 100;
constexpr double kLeastSize = 1e-2;

// Where the residuals vanish, f counts as this share of the largest H_jj x_j^2.
constexpr double kLeastLevel = 1e-8;

// With the columns of A scaled to unit length, one product estimates the norm of S, and counts
// kMargin times. Up to kMostDense variables, that is compared with the least eigenvalue of A'WA.
// With more, it must be below kSmallNorm. Below kZeroNorm it is rounding.
constexpr double kMargin = 4;
constexpr Index kMostDense = 200;
constexpr double kSmallNorm = 0.5;
constexpr double kZeroNorm = 1e-12;

constexpr Index kMostOpeningSteps = 10;

// S doubles the cost of all further products, which is reckoned as this many Jacobians.
constexpr Index kCostOfProducts = 12;

// Overwrites a symmetric matrix whose row j is stored up to its diagonal, from j * n on.
bool positive_definite(Span matrix, std::size_t n) {
  for (std::size_t j = 0; j < n; ++j) {
    const Span row = matrix.subspan(j * n, j + 1);
    for (std::size_t i = 0; i < j; ++i)
      row[i] = (row[i] - dot(row.first(i), matrix.subspan(i * n, i))) / matrix[i * n + i];
    const double pivot = row[j] - dot(row.first(j), row.first(j));
    if (!(pivot > 0)) return false;
    row[j] = std::sqrt(pivot);
  }
  return true;
}

}  // namespace

FitHessian::FitHessian(const Problem& original, const FitForm& form, LossSum& sum,
                       OtherTerms& others, CallbackGate& gate, Context& context, Problem& derived)
    : original_(original),
      form_(form),
      sum_(sum),
      others_(others),
      gate_(gate),
      context_(context),
      switch_(derived.n),
      curvature_(sum.residuals(), original.bounds, form.widest),
      first_at_(derived.n),
      second_at_(derived.n),
      no_multipliers_(derived.m),
      steps_(original.n),
      by_variable_(derived.n),
      product_(derived.n),
      by_residual_(sum.residuals().count()) {
  if (form.given_residual_hessian) given_.emplace(*original.residuals->hessian_pattern);
  if (form.curvature == FitForm::Curvature::kMatrix) make_pattern(derived);
}

void FitHessian::make_pattern(Problem& derived) {
  Pairs pairs;
  others_.list_pairs(pairs);
  if (given_) pairs.add(*original_.residuals->hessian_pattern);
  UserPattern& user = derived.hessian_pattern.emplace();
  std::vector<Index> unused;
  user.pattern = Pattern::from_triplets(derived.n, derived.n, pairs.rows, pairs.columns, unused);
  const RowBlocks& rows = sum_.residuals().pattern();
  normal_.emplace(rows, form_.widest, user.pattern);
  user.in_order = true;
  user.mentioned.assign(original_.n, false);
  user.mentioned.resize(derived.n, true);
  for (const auto* list : {&pairs.rows, &pairs.columns}) {
    for (const Index j : *list) user.mentioned[j] = true;
  }
  for (Index b = 0; b < rows.blocks(); ++b) {
    for (const Index j : rows[b].columns) user.mentioned[j] = true;
  }
  pattern_ = &user.pattern;
  others_.place_in(*pattern_);
  if (given_) given_->place_in(*pattern_);
  first_.resize(pattern_->nonzeros());
  if (derived.n <= kMostDense) {
    dense_.resize(std::size_t(derived.n) * derived.n);
    second_.resize(first_.size());
    curvature_.cost();
  }
}

void FitHessian::begin(bool exact) {
  exact_ = exact || form_.lifted > 0;
  has_first_ = has_second_ = confirming_ = false;
  switch_.reset();
  damping_ = {};
  damped_ = true;
  opening_ = !original_.objective && original_.n > kMostDense;
  steps_taken_ = -1;
}

const char* FitHessian::hessian_words() const {
  if (form_.lifted > 0) return "augmented system of the residuals, ";
  return exact_ ? "residuals to second order, " : "Gauss-Newton, ";
}

bool FitHessian::evaluate(View x, double weight, View y, Span out) {
  const bool confirming = std::exchange(confirming_, false);
  if (!sum_.linearize(x)) return false;
  const bool judged = !exact_ && note_point(x);
  if (!form_first_order(x, exact_ || confirming || switch_.settled())) return false;

  bool second = false;
  if (form_.lifted == 0 && weight != 0) {
    if (exact_) keep_second_order(x);
    second = exact_ ? has_second_ : confirming ? confirm(x) : follow_step(x, judged);
  }
  only_first_ = !second;
  for (std::size_t p = 0; p < out.size(); ++p) out[p] = weight * first_[p];
  if (second) axpy(weight, second_, out);
  if (!exact_ && !confirming && weight != 0) {
    for (Index j = 0; damped_ && j < original_.n; ++j)
      out[pattern_->starts[j + 1] - 1] +=
          weight * damping_.lambda() * std::abs(first_order_diagonal(j));
    if (opening_) y = no_multipliers_;
  }
  if (form_.lifted > 0 && !add_lifted(x, weight, y, out)) return false;
  return others_.flat() ||
         others_.add_hessian(x, weight, y, others_.needs_steps() ? steps(x) : View(), *pattern_,
                             out);
}

// The multipliers are as small as the residuals at a solution, but not at the start. So the opening
// steps of a large fit leave out the constraints' curvature too, which would make the matrix
// indefinite and cost several factorizations each.
bool FitHessian::note_point(View x) {
  if (has_first_ && std::ranges::equal(x, first_at_)) return false;
  const std::int64_t before = std::exchange(points_, sum_.points());
  if (++steps_taken_ > 0) damping_.follow(points_ - before);
  const bool settled = switch_.move_to(x, sum_.value(), sum_.gradient());
  opening_ = opening_ && !settled && steps_taken_ < kMostOpeningSteps;
  return settled;
}

bool FitHessian::form_first_order(View x, bool exact_loss) {
  exact_loss = exact_loss && sum_.robust();
  if (has_first_ && exact_loss == exact_loss_ && std::ranges::equal(x, first_at_)) return true;
  if (!sum_.residuals().differentiate(x)) return false;
  normal_->form(*pattern_, sum_.residuals().jacobian(), sum_.weights(exact_loss), first_);
  copy(x, first_at_);
  exact_loss_ = exact_loss;
  return has_first_ = true;
}

// Each of these two says whether second_ is to be used.
bool FitHessian::follow_step(View x, bool judged) {
  if (judged) {
    const View step = switch_.step();
    const Index cost = given_ ? 1 : std::min(sum_.residuals().pattern().widest(), form_.widest);
    if (switch_.judge(along(first_, step), has_second_ ? along(second_, step) : 0, cost))
      keep_second_order(x);
  }
  return has_second_ && switch_.second_order();
}

bool FitHessian::confirm(View x) {
  const bool at_hand = given_ || (has_second_ && std::ranges::equal(x, second_at_));
  if (!at_hand && second_order_is_negligible(x)) return false;
  keep_second_order(x);
  switch_.adopt();
  return has_second_;
}

bool FitHessian::second_order_is_negligible(View x) {
  const Index n = sum_.residuals().columns();
  if (sum_.value() == 0) return true;
  if (n <= 2) return false;
  const auto scale = [&](Index j) {
    return original_.fixed(j) ? 0 : 1 / std::sqrt(std::abs(first_order_diagonal(j)));
  };
  const View lengths = steps(x);
  for (Index j = 0; j < n; ++j) {
    by_variable_[j] =
        noise(j) * (scale(j) < kInfinity ? scale(j) : lengths[j] / kStep / std::sqrt(sum_.value()));
  }
  fill(product_, 0);
  if (!curvature_.add_product(x, sum_.slopes(), sum_.gradient(), by_variable_, lengths, product_))
    return true;
  double norm = 0;
  for (Index j = 0; j < n; ++j) {
    if (product_[j] != 0) norm = std::max(norm, kMargin * std::abs(product_[j]) * scale(j));
  }
  if (norm <= kZeroNorm || dense_.empty()) return norm <= kSmallNorm;

  fill(dense_, 0);
  for (Index j = 0; j < n; ++j) by_variable_[j] = scale(j) < kInfinity ? scale(j) : 0;
  for (Index j = 0; j < n; ++j) {
    const Span row = Span(dense_).subspan(std::size_t(j) * n, j + 1);
    for (Index p = pattern_->starts[j]; p < pattern_->starts[j + 1]; ++p)
      row[pattern_->indices[p]] = first_[p] * by_variable_[j] * by_variable_[pattern_->indices[p]];
    row[j] = by_variable_[j] > 0 ? row[j] - norm : 1;
  }
  return positive_definite(dense_, n);
}

// Where the residuals are undefined at a probe, the Hessian goes without S.
void FitHessian::keep_second_order(View x) {
  if (has_second_ && std::ranges::equal(x, second_at_)) return;
  has_second_ = false;
  needing({"the second derivatives of the residuals", 8.0 * length(first_), "Try hessian=lbfgs."},
          [this] { second_.assign(first_.size(), 0); });
  has_second_ = add_second_order(x, sum_.slopes(), second_) && all_finite(second_);
  copy(x, second_at_);
}

bool FitHessian::add_second_order(View x, View u, Span out) {
  if (!given_) return curvature_.add(x, u, steps(x), *pattern_, out);
  if (!given_->evaluate(original_.residuals->hessian, gate_, x.first(original_.n), 0, u))
    return false;
  given_->add_to(out);
  return true;
}

// The multiplier of a lifted residual's row takes the place of its slope.
bool FitHessian::add_lifted(View x, double weight, View y, Span out) {
  copy(sum_.slopes(), by_residual_);
  scale(weight, by_residual_);
  for (Index k = 0; k < form_.lifted; ++k) {
    const Index i = sum_.lifted()[k];
    const Index j = original_.n + k;
    by_residual_[i] = y[original_.m + k];
    out[pattern_->starts[j + 1] - 1] = weight * sum_.term(i, x[j]).curvature;
  }
  return add_second_order(x, by_residual_, out);
}

bool FitHessian::multiply(View x, double weight, View y, View v, Span out) {
  RowFunction& residuals = sum_.residuals();
  const auto own = [&](auto vector) { return vector.first(residuals.columns()); };
  if (!sum_.linearize(x)) return false;
  if (!exact_ && switch_.move_to(x, sum_.value(), sum_.gradient()) && !switch_.second_order()) {
    if (!residuals.multiply(x, own(switch_.step()), by_residual_)) return false;
    double first = 0;
    for (Index i = 0; i < residuals.count(); ++i)
      first += sum_.weights(true)[i] * by_residual_[i] * by_residual_[i];
    switch_.judge(first, 0, kCostOfProducts);
  }
  fill(out, 0);
  if (!residuals.multiply(x, own(v), by_residual_)) return false;
  const View weights = sum_.weights(exact_ || switch_.settled());
  for (Index i = 0; i < residuals.count(); ++i) by_residual_[i] *= weights[i];
  if (!residuals.multiply_transposed(x, by_residual_, own(out))) return false;
  const bool second = exact_ || switch_.second_order();
  const View lengths = second || others_.needs_steps() ? steps(x) : View();
  if (second && !curvature_.add_product(x, sum_.slopes(), sum_.gradient(), v, lengths, out))
    return false;
  scale(weight, out);
  return others_.add_product(x, weight, y, v, lengths, out);
}

bool FitHessian::factor(View x, View diagonal) {
  RowFunction& residuals = sum_.residuals();
  if (!only_first_ || !others_.flat() || residuals.columns() < length(x) || !sum_.linearize(x) ||
      !residuals.differentiate(x)) {
    return false;
  }
  if (!qr_) qr_.emplace(residuals.pattern(), context_);
  ++context_.statistics.factorizations;
  qr_->factor(residuals.jacobian(), sum_.weights(false), diagonal);
  return true;
}

bool FitHessian::bend(View from, View to, Span out) {
  RowFunction& residuals = sum_.residuals();
  if (!only_first_ || !sum_.linearized_at(from) || !residuals.has_jacobian(from) ||
      !residuals.has_values(to)) {
    return false;
  }
  combine(to, -1, from, by_variable_);
  keel::multiply(residuals.pattern(), residuals.jacobian(), by_variable_, by_residual_);
  const View weights = sum_.weights(exact_loss_);
  for (Index i = 0; i < residuals.count(); ++i)
    by_residual_[i] = weights[i] * (residuals.values()[i] - sum_.values()[i] - by_residual_[i]);
  multiply_transposed(residuals.pattern(), residuals.jacobian(), by_residual_, out);
  return true;
}

double FitHessian::along(View matrix, View v) {
  keel::multiply(*pattern_, Symmetric{matrix, 0, {}}, v, product_);
  return dot(v, product_);
}

View FitHessian::steps(View x) {
  const auto curvature = [&](Index j) {
    return has_first_ ? std::abs(first_order_diagonal(j)) : 0;
  };
  double level = 2 * sum_.value();
  for (Index j = 0; j < original_.n; ++j)
    level = std::max(level, kLeastLevel * curvature(j) * x[j] * x[j]);
  for (Index j = 0; j < original_.n; ++j) {
    const double size = std::abs(x[j]);
    const double doubling = level > 0 ? std::sqrt(level / curvature(j)) : kInfinity;
    const double length =
        project(kReach * doubling, kLeastSize * size, std::max(size, std::min(doubling, 1.0)));
    steps_[j] = original_.fixed(j) ? 0 : kStep * length;
  }
  return steps_;
}

}  // namespace keel
