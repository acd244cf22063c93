#include "transform/fit/fit.hpp"

#include "linalg/out_of_memory.hpp"
#include "transform/fit/fit_hessian.hpp"

namespace keel {
namespace {

class Fit final : public Reformulation {
 public:
  Fit(const Problem& original, const FitForm& form, Context& context);

  bool refresh() override;
  void complete_start(Span x) override;
  void complete_multipliers(View x, Span y) override;
  void solve(Rounds& rounds, const Round& first, Result& result) override;
  void correct(const Result& derived, Result& original) override;
  void settle(Result& /*derived*/) override { hessian_.begin(true); }

 private:
  std::string added_variable_label(Index k) const override { return added_row_label(k); }
  std::string added_row_label(Index k) const override;

  void make_jacobian_pattern();
  void pass_on_constraints();
  bool always_exact() const;

  // A member function as a callback of the derived problem.
  template <auto kMember, class... Arguments>
  static int callback(const double* x, Arguments... arguments, void* self);
  template <auto kMember>
  Callback<keel_eval_fn> as_callback() {
    return {callback<kMember, double*>, this};
  }

  bool announce(View x);
  bool announce_anew(View x);
  bool objective(View x, double* f);
  bool gradient(View x, double* g);
  bool constraints(View x, double* c);
  bool jacobian(View x, double* values);
  bool hessian(View x, double weight, const double* y, double* values);
  bool hessian_product(View x, double weight, const double* y, const double* v, double* out);

  FitForm form_;
  CallbackGate gate_{original_, context_};
  LossSum sum_{original_, form_, gate_, context_.statistics};
  OtherTerms others_{original_, form_, gate_, context_.statistics};
  FitHessian hessian_{original_, form_, sum_, others_, gate_, context_, derived_};
};

Fit::Fit(const Problem& original, const FitForm& form, Context& context)
    : Reformulation(original, form.lifted, form.lifted, context), form_(form) {
  derived_.objective = as_callback<&Fit::objective>();
  derived_.gradient = as_callback<&Fit::gradient>();
  if (form.curvature == FitForm::Curvature::kMatrix)
    derived_.hessian = {callback<&Fit::hessian, double, const double*, double*>, this};
  if (form.curvature == FitForm::Curvature::kProducts) {
    derived_.hessian_product = {
        callback<&Fit::hessian_product, double, const double*, const double*, double*>, this};
  }
  derived_.fit = &hessian_;
  if (form.lifted == 0) {
    derived_.jacobian_pattern = original.jacobian_pattern;
    return;
  }
  make_jacobian_pattern();
  derived_.constraints = as_callback<&Fit::constraints>();
  derived_.jacobian = as_callback<&Fit::jacobian>();
  for (Index k = 0; k < form.lifted; ++k) {
    if (original.residuals->is_linear(sum_.lifted()[k]))
      derived_.linear_rows.push_back(original.m + k);
  }
}

// The values come in this order: the constraints', the lifted residuals', and -1 for each t.
void Fit::make_jacobian_pattern() {
  std::vector<Index> rows;
  std::vector<Index> columns;
  const auto add = [&](Index i, Index j) {
    rows.push_back(i);
    columns.push_back(j);
  };
  if (original_.m > 0)
    others_.constraints().pattern().for_each_entry([&](Index i, Index j, Index) { add(i, j); });
  const RowBlocks& pattern = sum_.residuals().pattern();
  for (Index b = 0, row = original_.m; b < pattern.blocks(); ++b) {
    for (Index k = 0; form_.lifts(pattern[b]) && k < pattern[b].height; ++k, ++row) {
      for (const Index j : pattern[b].columns) add(row, j);
    }
  }
  for (Index k = 0; k < form_.lifted; ++k) add(original_.m + k, original_.n + k);
  UserPattern& user = derived_.jacobian_pattern.emplace();
  user.pattern = Pattern::from_triplets(derived_.m, derived_.n, rows, columns, user.slots);
}

bool Fit::refresh() {
  if (!original_.residuals || FitForm(original_, context_.options) != form_) return false;
  const auto linear = derived_.linear_rows.begin();
  if (!std::equal(linear, std::ranges::lower_bound(derived_.linear_rows, original_.m),
                  original_.linear_rows.begin(), original_.linear_rows.end())) {
    return false;
  }
  derived_.residuals.reset();
  derived_.one_norm = form_.one_norm ? &*original_.residuals : nullptr;
  if (const expression::Formulas* const whole = original_.residuals->formulas)
    derived_.formulas.model = original_.formulas.node ? nullptr : whole;
  if (original_.new_point) derived_.new_point = {callback<&Fit::announce_anew>, this};
  if (form_.lifted == 0) pass_on_constraints();
  gate_.begin_solve();
  sum_.refresh(context_.options);
  others_.refresh();
  hessian_.begin(always_exact());
  return true;
}

void Fit::pass_on_constraints() {
  for (const auto part : {&Problem::constraints, &Problem::jacobian})
    derived_.*part = original_.*part;
  for (const auto part : {&Problem::jacobian_product, &Problem::jacobian_transposed_product,
                          &Problem::preconditioner}) {
    derived_.*part = original_.*part;
  }
}

// A later reformulation hides the FitControl, so the verdict could not ask for S.
bool Fit::always_exact() const {
  return !original_.pairs.empty() || original_.formulas.products ||
         context_.options.choice<option::Hessian>(option::kHessian) == option::Hessian::kExact;
}

void Fit::complete_start(Span x) {
  RowFunction& residuals = sum_.residuals();
  if (form_.lifted == 0) return;
  gate_.begin_solve();
  if (!residuals.evaluate(x)) return;
  for (Index k = 0; k < form_.lifted; ++k)
    x[original_.n + k] = residuals.values()[sum_.lifted()[k]];
}

void Fit::complete_multipliers(View x, Span y) {
  for (Index k = 0; k < form_.lifted; ++k) {
    const double t = x[original_.n + k];
    y[original_.m + k] = sum_.term(sum_.lifted()[k], t).weight * t;
  }
}

void Fit::solve(Rounds& rounds, const Round& first, Result& result) {
  hessian_.begin(always_exact());
  rounds.solve(first, result);
}

// Short of a solution, t is not yet the residual.
void Fit::correct(const Result& derived, Result& original) {
  for (Index k = 0; k < form_.lifted; ++k) {
    const Index i = sum_.lifted()[k];
    const double t = derived.x[original_.n + k];
    original.objective +=
        sum_.term(i, t + derived.c[original_.m + k]).value - sum_.term(i, t).value;
  }
}

std::string Fit::added_row_label(Index k) const {
  if (original_.residuals->recognized) return "a long sum that the objective squares";
  return text("residual ", sum_.lifted()[k] + original_.index_base);
}

// The outer gate times all of this as a callback, and the inner one the user's part of it.
template <auto kMember, class... Arguments>
int Fit::callback(const double* x, Arguments... arguments, void* self) {
  Fit& fit = *static_cast<Fit*>(self);
  const double began = now();
  const View point(x, fit.derived_.n);
  const bool defined = (fit.*kMember)(point, arguments...);

  // The constraints may be called next, and rely on the last point that the user was told of.
  const bool back =
      !fit.original_.new_point || (!defined && fit.original_.m == 0) || fit.announce(point);
  fit.context_.statistics.callback_seconds -= now() - began;
  return defined && back ? KEEL_OK : KEEL_UNDEFINED;
}

bool Fit::announce(View x) {
  gate_.move_to(x.first(original_.n));
  return gate_.run(
      "new point", [] { return KEEL_OK; }, [] { return true; });
}

// Others may have called the model since this object last did.
bool Fit::announce_anew(View x) {
  gate_.begin_solve();
  return announce(x);
}

bool Fit::objective(View x, double* f) {
  return sum_.evaluate(x, *f) && others_.add_objective(x, *f);
}

bool Fit::gradient(View x, double* g) {
  if (!sum_.linearize(x)) return false;
  std::ranges::copy(sum_.gradient(), g);
  return others_.add_gradient(x, {g, x.size()});
}

bool Fit::constraints(View x, double* c) {
  if (original_.m > 0) {
    if (!others_.constraints().evaluate(x)) return false;
    c = std::ranges::copy(others_.constraints().values(), c).out;
  }
  if (!sum_.residuals().evaluate(x)) return false;
  for (Index k = 0; k < form_.lifted; ++k)
    c[k] = sum_.residuals().values()[sum_.lifted()[k]] - x[original_.n + k];
  return true;
}

bool Fit::jacobian(View x, double* values) {
  if (original_.m > 0) {
    if (!others_.constraints().differentiate(x)) return false;
    values = std::ranges::copy(others_.constraints().jacobian(), values).out;
  }
  RowFunction& residuals = sum_.residuals();
  if (!residuals.differentiate(x)) return false;
  for (Index b = 0; b < residuals.pattern().blocks(); ++b) {
    const RowBlocks::Block block = residuals.pattern()[b];
    if (form_.lifts(block))
      values = std::copy_n(residuals.jacobian().data() + block.offset, block.height * block.width(),
                           values);
  }
  std::fill_n(values, form_.lifted, -1.0);
  return true;
}

bool Fit::hessian(View x, double weight, const double* y, double* values) {
  return hessian_.evaluate(x, weight, View(y, derived_.m),
                           Span(values, derived_.hessian_pattern->pattern.nonzeros()));
}

bool Fit::hessian_product(View x, double weight, const double* y, const double* v, double* out) {
  return hessian_.multiply(x, weight, View(y, derived_.m), {v, x.size()}, {out, x.size()});
}

}  // namespace

std::unique_ptr<Reformulation> reformulate_residuals(const Problem& problem, Context& context) {
  if (!problem.residuals) return nullptr;
  if (context.reducer.distributed())
    throw Error(KEEL_ERROR_UNSUPPORTED, "a distributed problem cannot have residuals");
  if (problem.m > 0 && !problem.constraints) return nullptr;  // the plan refuses it
  const Residuals& residuals = *problem.residuals;
  const FitForm form(problem, context.options);
  const double entries = residuals.pattern   ? residuals.pattern->blocks.nonzeros()
                         : residuals.product ? residuals.count
                                             : 1.0 * residuals.count * residuals.columns;
  const MemoryNeed need{"the residuals' Jacobian A and the matrix A'A", 16 * entries,
                        "Leave entries that are always zero out of the pattern, or try "
                        "fit_system=augmented or linear_solver=iterative."};
  return needing(need, [&] { return std::make_unique<Fit>(problem, form, context); });
}

}  // namespace keel
