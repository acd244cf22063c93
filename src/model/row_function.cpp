#include "model/row_function.hpp"

#include <utility>

#include "core/common_options.hpp"

namespace keel {
namespace {

// Differences keep several numbers for each entry that they work on. So a dense Jacobian with more
// entries than this is taken one column at a time.
constexpr Index kMostEntriesAtOnce = 100'000;

}  // namespace

RowFunction::RowFunction(const RowCallbacks& callbacks, const Role& role, const Problem& problem,
                         CallbackGate& gate)
    : callbacks_(callbacks),
      role_(role),
      problem_(problem),
      gate_(gate),
      values_(callbacks.count),
      values_at_(callbacks.columns),
      jacobian_at_(callbacks.columns) {
  if (!stored()) return;
  if (!callbacks.pattern) dense_ = RowBlocks::dense(count(), columns());
  jacobian_.resize(pattern().nonzeros());
  if (!differenced()) {
    if (callbacks.pattern) given_.resize(callbacks.pattern->slots.size());
    return;
  }
  if (pattern().is_dense() && pattern().nonzeros() > kMostEntriesAtOnce) {
    by_columns_ = Pattern::dense(count(), 1);
    column_bounds_.lower.resize(1);
    column_bounds_.upper.resize(1);
  } else {
    by_columns_ = pattern().by_columns(source_);
    gauge_.emplace(columns(), count());
    errors_.resize(source_.size());
  }
  given_.resize(by_columns_.nonzeros());
  probe_.resize(problem.n);
  differences_ = std::make_unique<Differences>(by_columns_);
}

void RowFunction::refresh(const RowCallbacks& callbacks, const Options& options) {
  step_ = options[option::kDifferenceStep];
  if (gauge_) gauge_->reset(options[option::kFunctionPrecision]);
  if (differences_) differences_->forget_steps();
  callbacks_ = callbacks;
  values_at_.forget();
  jacobian_at_.forget();
  fault_ = {};
}

template <class Call, class Usable>
bool RowFunction::run(const char* name, std::int64_t* counter, View x, Call call, Usable usable) {
  if (counter != nullptr) ++*counter;
  gate_.move_to(x.first(problem_.n));
  gate_.fault = {};
  if (gate_.run(name, call, usable)) return true;
  fault_ = gate_.fault;
  return false;
}

bool RowFunction::evaluate(View x) {
  if (values_at_.is(x)) return true;
  values_at_.forget();
  if (!call_values(x, values_)) return false;
  values_at_.set(x);
  return true;
}

bool RowFunction::differentiate(View x) {
  if (jacobian_at_.is(x)) return true;
  jacobian_at_.forget();
  if (!(differenced() ? take_differences(x) : call_jacobian(x))) return false;
  jacobian_at_.set(x);
  return true;
}

bool RowFunction::multiply(View x, View v, Span out) {
  if (!stored()) return call_product(callbacks_.product, x, v, out, false);
  if (!differentiate(x)) return false;
  keel::multiply(pattern(), jacobian_, v, out);
  return true;
}

bool RowFunction::multiply_transposed(View x, View v, Span out) {
  if (!stored()) return call_product(callbacks_.transposed_product, x, v, out, true);
  if (!differentiate(x)) return false;
  keel::multiply_transposed(pattern(), jacobian_, v, out);
  return true;
}

bool RowFunction::call_values(View x, Span out) {
  const auto& callback = callbacks_.values;
  return run(
      role_.values, role_.evaluations, x,
      [&] { return callback.function(gate_.x(), out.data(), callback.user); },
      [&] { return usable(role_.values, out, false); });
}

bool RowFunction::call_jacobian(View x) {
  const auto& callback = callbacks_.jacobian;
  double* const out = given_.empty() ? jacobian_.data() : given_.data();
  return run(
      role_.jacobian, role_.jacobian_evaluations, x,
      [&] { return callback.function(gate_.x(), out, callback.user); },
      [&] {
        if (!given_.empty()) fill(jacobian_, 0);
        for (Index k = 0; k < length(given_); ++k)
          jacobian_[callbacks_.pattern->slots[k]] += given_[k];
        return usable_jacobian();
      });
}

bool RowFunction::call_product(const Callback<keel_product_fn>& product, View x, View v, Span out,
                               bool by_variable) {
  return run(
      role_.jacobian, role_.products, x,
      [&] { return product.function(gate_.x(), v.data(), out.data(), product.user); },
      [&] { return usable(role_.jacobian, out, by_variable); });
}

bool RowFunction::take_differences(View x) {
  if (!evaluate(x)) return false;
  if (role_.jacobian_evaluations != nullptr) ++*role_.jacobian_evaluations;
  copy(x.first(problem_.n), probe_);
  if (!gauge_) return take_differences_by_column();
  const auto function = [this](View moved, Span out) {
    copy(moved, probe_);
    return call_values(probe_, out);
  };
  const View own = x.first(columns());
  if (!gauge_->measured()) {
    gauge_->measure(std::cref(function), own, values_, problem_.bounds, false);
  }
  if (!differences_->evaluate(std::cref(function), own, values_, problem_.bounds, given_,
                              {step_, &*gauge_, errors_})) {
    return false;
  }
  for (Index p = 0; p < length(source_); ++p) jacobian_[source_[p]] = given_[p];
  return true;
}

bool RowFunction::take_differences_by_column() {
  for (Index j = 0; j < columns(); ++j) {
    const double centre = probe_[j];
    const auto function = [this, j](View moved, Span out) {
      probe_[j] = moved[0];
      return call_values(probe_, out);
    };
    column_bounds_.lower[0] = problem_.bounds.lower[j];
    column_bounds_.upper[0] = problem_.bounds.upper[j];
    if (!differences_->evaluate(std::cref(function), {&centre, 1}, values_, column_bounds_, given_,
                                {step_, nullptr, {}}))
      return false;
    probe_[j] = centre;
    for (std::size_t i = 0; i < given_.size(); ++i) jacobian_[i * columns() + j] = given_[i];
  }
  return true;
}

// The errors of different residuals are taken to be independent.
void RowFunction::estimate_noise(View u, View w, Noise& noise) const {
  const View levels = gauge_->levels();
  double sum = 0;
  for (Index i = 0; i < count(); ++i)
    sum += std::pow((std::abs(u[i]) + w[i] * levels[i]) * levels[i], 2);
  noise.objective = std::sqrt(sum);
  noise.share = std::max(noise.share, gauge_->share());
  for (Index j = 0; j < columns(); ++j) {
    sum = 0;
    for (Index p = by_columns_.starts[j]; p < by_columns_.starts[j + 1]; ++p) {
      const Index i = by_columns_.indices[p];
      sum += std::pow(u[i] * errors_[p], 2) + std::pow(w[i] * levels[i] * given_[p], 2);
    }
    noise.gradient[j] = std::sqrt(sum);
  }
}

// A derivative by a fixed variable is not needed, so one that is undefined becomes zero.
bool RowFunction::usable(const char* name, Span values, bool by_variable) {
  if (all_finite(values)) return true;
  for (Index k = 0; k < length(values); ++k) {
    if (std::isfinite(values[k])) continue;
    if (!by_variable || !problem_.fixed(k)) {
      gate_.fault = {name, by_variable ? -1 : k, by_variable ? k : -1, -1, values[k]};
      return false;
    }
    values[k] = 0;
  }
  return true;
}

bool RowFunction::usable_jacobian() {
  if (all_finite(jacobian_)) return true;
  bool defined = true;
  pattern().for_each_entry([&](Index i, Index j, Index p) {
    if (std::isfinite(jacobian_[p])) return;
    if (!problem_.fixed(j) && std::exchange(defined, false))
      gate_.fault = {role_.jacobian, i, j, -1, jacobian_[p]};
    jacobian_[p] = 0;
  });
  return defined;
}

std::string RowFunction::describe_fault(const char* noun) const {
  if (fault_.callback == nullptr) return "";
  Fault without_row = fault_;
  without_row.row = -1;
  std::string words = without_row.describe(problem_);
  if (fault_.row < 0) return words;
  return text(words, fault_.column < 0 ? " for " : " in ", noun, " ",
              fault_.row + problem_.index_base);
}

}  // namespace keel
