#include "transform/extension.hpp"

namespace keel {
namespace {

constexpr double kLargestDense = 1e8;  // a solve refuses a larger Jacobian that has no pattern

template <auto kMember, class... Arguments>
int through(Arguments... arguments, void* self) {
  return (static_cast<const Extension*>(self)->*kMember)(arguments...);
}

}  // namespace

Extension::Extension(const Problem& original, Index added_variables, Index added_rows,
                     std::vector<LinearTerm> terms, const AddedEntries& curved, Context& context)
    : Reformulation(original, added_variables, added_rows, context), terms_(std::move(terms)) {
  using In = const double*;
  using Self = Extension;
  derived_.objective = {through<&Self::objective, In, double*>, this};
  if (!original.objective || original.gradient)
    derived_.gradient = {through<&Self::gradient, In, double*>, this};
  if (original.m == 0 || original.constraints)
    derived_.constraints = {through<&Self::constraints, In, double*>, this};
  if (original.jacobian) derived_.jacobian = {through<&Self::jacobian, In, double*>, this};
  if (original.jacobian_product) {
    derived_.jacobian_product = {through<&Self::product, In, In, double*>, this};
    derived_.jacobian_transposed_product = {through<&Self::transposed_product, In, In, double*>,
                                            this};
  }
  if (original.hessian_product)
    derived_.hessian_product = {through<&Self::hessian_product, In, double, In, In, double*>, this};
  if (original.hessian) derived_.hessian = {through<&Self::hessian, In, double, In, double*>, this};
  if (original.hessian_pattern)
    derived_.hessian_pattern = extend_hessian(*original.hessian_pattern, derived_.n, curved);
  if (original.jacobian_pattern ||
      (!original.jacobian_product && 1.0 * original.n * original.m <= kLargestDense)) {
    AddedEntries added;
    for (const LinearTerm& term : terms_) added.add(term.row, term.variable);
    derived_.jacobian_pattern = extend_jacobian(original, derived_, added);
  }
  for (Index i = original.m; i < derived_.m; ++i) derived_.linear_rows.push_back(i);
}

bool Extension::follows_original() {
  derived_.evaluated_together = original_.evaluated_together;
  if (derived_.m == original_.m) derived_.preconditioner = original_.preconditioner;
  return static_cast<bool>(original_.hessian) == static_cast<bool>(derived_.hessian);
}

void Extension::add_linear_terms(const double* x, double* c) const {
  std::fill(c + original_.m, c + derived_.m, 0);
  for (const auto& [i, j, coefficient] : terms_) c[i] += coefficient * x[j];
}

int Extension::objective(const double* x, double* f) const {
  *f = 0;
  const int code = original_.objective ? original_.objective(x, f) : KEEL_OK;
  *f += added_value(x);
  return code;
}

int Extension::gradient(const double* x, double* g) const {
  std::fill_n(g, derived_.n, 0);
  const int code = original_.gradient ? original_.gradient(x, g) : KEEL_OK;
  add_gradient(x, g);
  return code;
}

int Extension::constraints(const double* x, double* c) const {
  const int code = original_.m > 0 ? original_.constraints(x, c) : KEEL_OK;
  add_linear_terms(x, c);
  return code;
}

int Extension::jacobian(const double* x, double* values) const {
  double* added = values + original_.jacobian_pattern->count();
  for (const LinearTerm& term : terms_) *added++ = term.coefficient;
  return original_.jacobian(x, values);
}

int Extension::hessian(const double* x, double weight, const double* y, double* values) const {
  double* const added = values + original_.hessian_pattern->count();
  std::fill(added, values + derived_.hessian_pattern->count(), 0);
  add_hessian(weight, added);
  return original_.hessian(x, weight, y, values);
}

int Extension::product(const double* x, const double* v, double* out) const {
  const int code = original_.jacobian_product(x, v, out);
  add_linear_terms(v, out);
  return code;
}

int Extension::transposed_product(const double* x, const double* v, double* out) const {
  const int code = original_.jacobian_transposed_product(x, v, out);
  std::fill(out + original_.n, out + derived_.n, 0);
  for (const auto& [i, j, coefficient] : terms_) out[j] += coefficient * v[i];
  return code;
}

int Extension::hessian_product(const double* x, double weight, const double* y, const double* v,
                               double* out) const {
  const int code = original_.hessian_product(x, weight, y, v, out);
  std::fill(out + original_.n, out + derived_.n, 0);
  add_hessian_product(weight, v, out);
  return code;
}

}  // namespace keel
