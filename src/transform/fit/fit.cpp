#include "transform/fit/fit.hpp"

#include "linalg/out_of_memory.hpp"
#include "transform/fit/fit_hessian.hpp"

namespace keel {
namespace {

// A'A is unsafe if a unit column of A lies within kUnsafePivot of the span of the others. For a
// sparse A that test would cost too much, and kManyIterations are taken as the sign.
constexpr double kUnsafePivot = 1e-5;
constexpr std::int64_t kManyIterations = 100;

// A column this close is dependent, which does no harm.
constexpr double kZeroPivot = 1e-13;
constexpr double kDifferencedZero = 1e-8;

// The augmented system takes about a hundred bytes for each entry of A.
constexpr Index kMostLiftedEntries = 5'000'000;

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
  template <auto kCallback, class... Arguments>
  void connect();
  bool always_exact() const;
  void renew();
  bool normal_equations_were_unsafe(const Result& result, std::int64_t iterations);
  void solve_augmented(Rounds& rounds, Result& result);
  void adopt(const Result& found, Result& result, std::string& message) const;

  // A member function as a callback of the derived problem.
  template <auto kMember, class... Arguments>
  static int callback(const double* x, Arguments... arguments, void* self);
  template <auto kMember>
  Callback<keel_eval_fn> as_callback() {
    return {callback<kMember, double*>, this};
  }

  template <auto kCallback, class... Arguments>
  bool pass_on(View x, Arguments... arguments);
  bool announce(View x);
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
  std::optional<RowQr> pivots_;
  bool used_ = false;  // since refresh()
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
    connect<&Problem::constraints, double*>();
    connect<&Problem::jacobian, double*>();
    connect<&Problem::jacobian_product, const double*, double*>();
    connect<&Problem::jacobian_transposed_product, const double*, double*>();
    connect<&Problem::preconditioner, const double*, double*>();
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
  renew();
  used_ = false;
  return true;
}

void Fit::renew() {
  derived_.residuals.reset();
  derived_.one_norm = form_.one_norm ? &*original_.residuals : nullptr;
  if (const expression::Formulas* const whole = original_.residuals->formulas)
    derived_.formulas.model = original_.formulas.node ? nullptr : whole;
  if (original_.new_point) derived_.new_point = {callback<&Fit::announce>, this};
  gate_.begin_solve();
  sum_.refresh(context_.options);
  others_.refresh(context_.options);
  hessian_.begin(always_exact());
}

template <auto kCallback, class... Arguments>
void Fit::connect() {
  if (original_.*kCallback)
    derived_.*kCallback = {callback<&Fit::pass_on<kCallback, Arguments...>, Arguments...>, this};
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
  if (std::exchange(used_, true)) renew();  // no start of multistart may depend on another
  const std::int64_t before = context_.statistics.iterations;
  rounds.solve(first, result);
  try {
    if (normal_equations_were_unsafe(result, context_.statistics.iterations - before))
      solve_augmented(rounds, result);
  } catch (const Interrupt& interrupt) {
    result.status = interrupt.status;
    rounds.message() = text("The solve ended as ", status_name(static_cast<int>(result.status)),
                            " while it refined an ill-conditioned fit by the augmented system.");
  }
}

// The method lm turns to QR by itself. The others go on with A'A, in which they and the verdict
// lose the singular values of A below the root of the precision.
bool Fit::normal_equations_were_unsafe(const Result& result, std::int64_t iterations) {
  RowFunction& residuals = sum_.residuals();
  if (form_.curvature != FitForm::Curvature::kMatrix || form_.lifted > 0 ||
      original_.residuals->recognized || !original_.pairs.empty() || result.cut_short() ||
      !result.feasible || result.status == Status::kUnbounded ||
      std::string_view(result.method) == "lm" ||
      residuals.pattern().nonzeros() > kMostLiftedEntries ||
      context_.options.choice<option::FitSystem>(option::kFitSystem) != option::FitSystem::kAuto) {
    return false;
  }
  if (!TallQr::suits(residuals.pattern())) return iterations >= kManyIterations;
  if (!sum_.linearize(result.x) || !residuals.differentiate(result.x)) return false;
  if (!pivots_) pivots_.emplace(residuals.pattern(), context_);
  return pivots_->least_pivot(residuals.jacobian(), sum_.weights(false),
                              residuals.differenced() ? kDifferencedZero : kZeroPivot) <
         kUnsafePivot;
}

void Fit::solve_augmented(Rounds& rounds, Result& result) {
  context_.log.write(KEEL_LOG_ITERATIONS,
                     "The fit seems ill-conditioned: going on with the augmented system.");
  Fit lifted(original_, FitForm(original_, context_.options, true), context_);
  lifted.carry_over();
  lifted.renew();
  Vector start = result.x;
  start.resize(lifted.derived_.n);
  lifted.complete_start(start);
  Result found(lifted.derived_);
  std::optional<Interrupt> interrupt;
  try {
    rounds.solve_aside(lifted.derived_, start, found);
  } catch (const Interrupt& caught) {
    interrupt = caught;
  }
  if (found.evaluated) lifted.correct(found, found);
  if (found.feasible) adopt(found, result, rounds.message());
  if (interrupt) throw Interrupt{interrupt->status};
}

// It stands if it is a solution, or is lower than the first answer, which then was none.
void Fit::adopt(const Result& found, Result& result, std::string& message) const {
  const double margin = context_.options[option::kAcceptableTol] * std::abs(result.objective);
  if (found.objective > result.objective + (found.solved() ? margin : -margin)) return;
  for (const auto part : {&Result::x, &Result::y, &Result::z, &Result::c})
    std::copy_n((found.*part).begin(), (result.*part).size(), (result.*part).begin());
  result.take_figures(found);
  message =
      text("The fit is ill-conditioned, and ended as ", status_name(static_cast<int>(found.status)),
           " with the augmented system, where stationarity is ", number_text(found.stationarity, 2),
           ".");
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

template <auto kMember, class... Arguments>
int Fit::callback(const double* x, Arguments... arguments, void* self) {
  Fit& fit = *static_cast<Fit*>(self);
  return (fit.*kMember)(View(x, fit.derived_.n), arguments...) ? KEEL_OK : KEEL_UNDEFINED;
}

// The user's callbacks all go through gate_, which times them and announces their points. What they
// write is checked by the gate of the derived problem.
template <auto kCallback, class... Arguments>
bool Fit::pass_on(View x, Arguments... arguments) {
  gate_.move_to(x);
  return gate_.run(
      "constraint", [&] { return (original_.*kCallback)(gate_.x(), arguments...); },
      [] { return true; });
}

// Others may have called the model since this object last did.
bool Fit::announce(View x) {
  gate_.begin_solve();
  gate_.move_to(x.first(original_.n));
  return gate_.run(
      "new point", [] { return KEEL_OK; }, [] { return true; });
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
