#include "model/user_model.hpp"

#include <bit>
#include <utility>

#include "core/common_options.hpp"

namespace keel {
namespace {

// With J, in one iteration. There are about as many with its transpose.
constexpr std::int64_t kManyProducts = 2500;

void add_into_pattern(const UserPattern& user, View given, Span values) {
  fill(values, 0);
  for (Index k = 0; k < length(user.slots); ++k) {
    if (user.slots[k] >= 0) values[user.slots[k]] += given[k];
  }
}

}  // namespace

const char* preconditioner_advice(const Problem& problem) {
  return problem.preconditioner
             ? "The preconditioner may be too weak."
             : "The linear solves need a preconditioner: see keel_set_preconditioner.";
}

UserModel::UserModel(const Problem& problem, const Offers& offers, bool constrained,
                     Context& context)
    : problem_(problem),
      offers_(offers),
      constrained_(constrained),
      context_(context),
      gate_(problem, context) {
  const Index n = problem.n;
  const bool stores_jacobian = offers.jacobian_matrix || !problem.jacobian_product;
  if (!offers.jacobian_matrix) no_jacobian_ = {problem.m, n, std::vector<Index>(n + 1), {}};
  if (!offers.hessian_matrix) diagonal_ = Pattern::diagonal(n);
  if (stores_jacobian && !problem.jacobian_in_use()) dense_jacobian_ = Pattern::dense(problem.m, n);
  const bool lacks_jacobian = stores_jacobian && constrained && !problem.jacobian;
  const bool lacks_gradient = problem.objective && !problem.gradient;
  const bool together = lacks_jacobian && lacks_gradient && problem.evaluated_together;
  if (lacks_jacobian)
    jacobian_differences_ = std::make_shared<FirstDerivatives>(n, together, &stored_pattern());
  if (lacks_gradient) {
    gradient_differences_ =
        together ? jacobian_differences_ : std::make_shared<FirstDerivatives>(n, true, nullptr);
  }
  if (gradient_differences_ || jacobian_differences_) centre_.resize(n);

  std::size_t reordered = 0;
  if (problem.jacobian) reordered = problem.jacobian_in_use()->slots.size();
  if (offers.hessian_matrix && !offers.hessian_differences)
    reordered = std::max(reordered, problem.hessian_in_use()->slots.size());
  user_values_.resize(reordered);
  objective_.values.resize(1);
  constraints_.values.resize(problem.m);
  gradient_.values.resize(n);
  if (stores_jacobian) jacobian_.values.resize(stored_pattern().nonzeros());
  begin_solve();
}

void UserModel::begin_solve() {
  forget_point();
  noise_.found = false;
  pattern_missed_at.clear();
  hessians_differenced_ = step_products_ = 0;
  hessian_steps().second_order = false;
  for (FirstDerivatives* differences : {gradient_differences_.get(), jacobian_differences_.get()}) {
    if (differences == nullptr) continue;
    differences->begin_solve(context_.options[option::kFunctionPrecision],
                             context_.options[option::kDifferenceStep]);
  }
}

const Pattern& UserModel::stored_pattern() const {
  return problem_.jacobian_in_use() ? problem_.jacobian_in_use()->pattern : dense_jacobian_;
}

const Pattern& UserModel::jacobian_pattern() const {
  return offers_.jacobian_matrix ? stored_pattern() : no_jacobian_;
}

const Pattern& UserModel::hessian_pattern() const {
  return offers_.hessian_matrix ? problem_.hessian_in_use()->pattern : diagonal_;
}

void UserModel::move_to(View x) {
  if (!gate_.move_to(x)) return;
  objective_.known = constraints_.known = gradient_.known = jacobian_.known = false;
}

template <class Compute>
bool UserModel::cached(Cache& cache, View x, Span out, Compute compute) {
  move_to(x);
  if (!cache.known) {
    cache.defined = compute(Span(cache.values));
    cache.known = true;
  }
  if (!out.empty()) copy(cache.values, out);
  return cache.defined;
}

bool UserModel::objective(View x, double& f) {
  return cached(objective_, x, Span(&f, 1), [&](Span out) { return call_objective(out); });
}

bool UserModel::constraints(View x, Span c) {
  return cached(constraints_, x, c, [&](Span out) { return call_constraints(out); });
}

bool UserModel::gradient(View x, Span g) {
  return cached(gradient_, x, g, [&](Span out) {
    if (!problem_.objective) return true;
    return gradient_differences_ ? differentiate(*gradient_differences_) : call_gradient(out);
  });
}

bool UserModel::jacobian(View x, Span values) {
  return cached(jacobian_, x, values, [&](Span out) {
    if (!constrained_) return true;
    return jacobian_differences_ ? differentiate(*jacobian_differences_) : call_jacobian(out);
  });
}

bool UserModel::hessian(View x, double weight, View y, Span values) {
  ++context_.statistics.hessian_evals;
  if (offers_.hessian_differences) {
    return difference_hessian(x, weight, y, values);
  }
  move_to(x);
  const UserPattern& user = *problem_.hessian_in_use();
  const Span given = user.in_order ? values : Span(user_values_);
  const auto& callback = problem_.hessian;
  return gate_.run(
      "Hessian",
      [&] { return callback.function(gate_.x(), weight, y.data(), given.data(), callback.user); },
      [&] {
        if (!user.in_order) add_into_pattern(user, given, values);
        return usable("Hessian", user.pattern, values, true);
      });
}

void UserModel::jacobian_product(View x, View v, Span out) {
  if (!constrained_) return;
  ++context_.statistics.jacobian_products;
  if (offers_.jacobian_matrix || !problem_.jacobian_product) {
    multiply(stored_pattern(), stored_jacobian(x), v, out);
  } else {
    watch_products();
    call_product("Jacobian product", problem_.jacobian_product, x, v, out, Indexed::kByConstraint);
  }
}

// Krylov methods may run very long, and the log has no line until they end.
void UserModel::watch_products() {
  const Statistics& used = context_.statistics;
  if (std::exchange(watched_iteration_, used.iterations) != used.iterations) step_products_ = 0;
  if (++step_products_ % kManyProducts != 0) return;
  context_.slow_products = std::max(context_.slow_products, 2 * step_products_);
  if (!std::has_single_bit(static_cast<std::uint64_t>(step_products_ / kManyProducts))) return;
  context_.log.write(KEEL_LOG_SUMMARY, "Warning: iteration ", used.iterations + 1, " has taken ",
                     2 * step_products_, " Jacobian products so far. ",
                     preconditioner_advice(problem_));
}

void UserModel::jacobian_transposed_product(View x, View v, Span out) {
  if (!constrained_) {
    fill(out, 0);
    return;
  }
  ++context_.statistics.jacobian_products;
  if (offers_.jacobian_matrix || !problem_.jacobian_product) {
    multiply_transposed(stored_pattern(), stored_jacobian(x), v, out);
  } else {
    call_product("transposed Jacobian product", problem_.jacobian_transposed_product, x, v, out,
                 Indexed::kByVariable);
  }
}

void UserModel::hessian_product(View x, double weight, View y, View v, Span out) {
  ++context_.statistics.hessian_products;
  const auto& callback = problem_.hessian_product;
  if (!callback || offers_.hessian_differences) {
    formed_hessian_.resize(hessian_pattern().nonzeros());
    if (!hessian(x, weight, y, formed_hessian_)) throw UndefinedProduct{};
    multiply(hessian_pattern(), Symmetric{formed_hessian_, 0, {}}, v, out);
    return;
  }
  move_to(x);
  const char* const name = "Hessian product";
  const auto product = [&] {
    return callback.function(gate_.x(), weight, y.data(), v.data(), out.data(), callback.user);
  };
  if (!gate_.run(name, product, [&] { return usable(name, out, Indexed::kByVariable); })) {
    throw UndefinedProduct{};
  }
}

void UserModel::precondition(View x, View v, Span out) {
  ++context_.statistics.preconditioner_products;
  call_product("preconditioner", problem_.preconditioner, x, v, out, Indexed::kByConstraint);
}

bool UserModel::call(const char* name, const Callback<keel_eval_fn>& callback, Span out,
                     Indexed indexed) {
  return gate_.run(
      name, [&] { return callback.function(gate_.x(), out.data(), callback.user); },
      [&] { return usable(name, out, indexed); },
      indexed == Indexed::kByNothing ? out.data() : nullptr);
}

void UserModel::call_product(const char* name, const Callback<keel_product_fn>& callback, View x,
                             View v, Span out, Indexed indexed) {
  move_to(x);
  const auto product = [&] {
    return callback.function(gate_.x(), v.data(), out.data(), callback.user);
  };
  if (!gate_.run(name, product, [&] { return usable(name, out, indexed); })) {
    throw UndefinedProduct{};
  }
}

bool UserModel::call_objective(Span out) {
  if (!problem_.objective) return true;
  ++context_.statistics.objective_evals;
  return call("objective", problem_.objective, out, Indexed::kByNothing);
}

bool UserModel::call_constraints(Span out) {
  if (!constrained_) return true;
  ++context_.statistics.constraint_evals;
  return call("constraint", problem_.constraints, out, Indexed::kByConstraint);
}

bool UserModel::call_gradient(Span out) {
  ++context_.statistics.gradient_evals;
  return call("gradient", problem_.gradient, out, Indexed::kByVariable);
}

bool UserModel::call_jacobian(Span out) {
  ++context_.statistics.jacobian_evals;
  const UserPattern& user = *problem_.jacobian_in_use();
  const Span given = user.in_order ? out : Span(user_values_);
  const auto& callback = problem_.jacobian;
  return gate_.run(
      "Jacobian", [&] { return callback.function(gate_.x(), given.data(), callback.user); },
      [&] {
        if (!user.in_order) add_into_pattern(user, given, out);
        return usable("Jacobian", user.pattern, out, false);
      });
}

View UserModel::stored_jacobian(View x) {
  if (!jacobian(x, {})) throw UndefinedProduct{};
  return jacobian_.values;
}

bool UserModel::usable(const char* name, Span values, Indexed indexed) {
  if (all_finite(values)) return true;
  for (Index k = 0; k < length(values); ++k) {
    if (std::isfinite(values[k])) continue;
    if (indexed == Indexed::kByVariable && problem_.fixed(k)) {
      values[k] = 0;
      continue;
    }
    gate_.fault = {name, indexed == Indexed::kByConstraint ? k : -1,
                   indexed == Indexed::kByVariable ? k : -1, -1, values[k]};
    return false;
  }
  return true;
}

bool UserModel::usable(const char* name, const Pattern& pattern, Span values, bool symmetric) {
  if (all_finite(values)) return true;
  for (Index j = 0; j < pattern.columns; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      if (std::isfinite(values[p])) continue;
      const Index i = pattern.indices[p];
      if (problem_.fixed(j) || (symmetric && problem_.fixed(i))) {
        values[p] = 0;
        if (!undefined_in.empty()) undefined_in[problem_.fixed(j) ? j : i] = 1;
        continue;
      }
      gate_.fault = symmetric ? Fault{name, -1, i, j, values[p]} : Fault{name, i, j, -1, values[p]};
      return false;
    }
  }
  return true;
}

}  // namespace keel
