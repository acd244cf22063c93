#include "analysis/analysis.hpp"

#include "analysis/derived_analysis.hpp"
#include "analysis/differenced_point.hpp"
#include "analysis/report/fit_section.hpp"
#include "analysis/report/report.hpp"
#include "analysis/sensitivity.hpp"
#include "core/common_options.hpp"
#include "expression/parameter_derivatives.hpp"

namespace keel {
namespace {

// What each stage of the search for a conflict may cost. Within a solve that is a share of the
// work of the solve's own factorizations, or some hundredths of a second. When asked for, it is
// many seconds.
constexpr double kShareOfSolve = 0.05;
constexpr double kBriefSearchFlops = 2e8;
constexpr double kFullSearchFlops = 1e11;

// What a report may spend on each such stage, and on the factorization for dependent constraints.
constexpr double kReportFlops = 2e10;

// Without a pattern the Jacobian is stored whole, up to the limit that a solve has too.
constexpr double kLargestDenseJacobian = 1e8;

// A model of products has avoided that, so only a small one gets it.
constexpr double kLargestMatrixFree = 1e6;

template <class... Parts>
[[noreturn]] void refuse(int code, const Parts&... parts) {
  throw Error(code, text(parts...));
}

// The entries of held variables and of inactive rows do not move x, so they may be undefined.
void require_defined(const Problem& problem, const ActiveSet& active, View force, Span row_shift) {
  const char* const cause =
      "these parameters cannot be shifted: a derivative by one of them is undefined for ";
  for (Index j = 0; j < problem.n; ++j) {
    if (active.variables[j] != 0 || std::isfinite(force[j])) continue;
    refuse(KEEL_ERROR_UNSUPPORTED, cause, problem.variable_label(j));
  }
  for (Index i = 0; i < problem.m; ++i) {
    if (active.rows[i] == 0 && !std::isfinite(row_shift[i])) row_shift[i] = 0;
    if (!std::isfinite(row_shift[i]))
      refuse(KEEL_ERROR_UNSUPPORTED, cause, problem.constraint_label(i));
  }
}

// While it lives, work is neither counted nor timed as part of the last solve.
class Aside {
 public:
  Aside(Context& context, bool& busy)
      : context_(context),
        busy_(busy),
        statistics_(context.statistics),
        kernels_(context.factorizations_by_kernel),
        seconds_(context.kkt_seconds) {
    busy_ = true;
    context_.stop_requested = false;
    context_.lift_time_limit();
  }
  ~Aside() {
    context_.statistics = statistics_;
    context_.factorizations_by_kernel = kernels_;
    context_.kkt_seconds = seconds_;
    busy_ = false;
  }
  Aside(const Aside&) = delete;
  Aside& operator=(const Aside&) = delete;

 private:
  Context& context_;
  bool& busy_;
  Statistics statistics_;
  std::array<std::int64_t, kKernelCount> kernels_;
  std::array<double, kKktTaskCount> seconds_;
};

}  // namespace

Analysis::Analysis(const Problem& problem, Context& context)
    : problem_(problem), context_(context) {}

Analysis::~Analysis() = default;

bool Analysis::busy() const { return busy_ || (derived_ && derived_->inner.busy()); }

Analysis& Analysis::derive(const Problem& derived) {
  if (!derived_) derived_ = std::make_unique<DerivedAnalysis>(problem_, derived, context_);
  return derived_->inner;
}

void Analysis::begin_solve() {
  forget_solve();
  history_.begin_solve();
}

void Analysis::end_solve(Outcome outcome) {
  // The driver is not shown an iterate that ends the solve by itself.
  const auto samples = history_.samples();
  if (outcome.evaluated &&
      (samples.empty() || samples.back().iteration < context_.statistics.iterations)) {
    note_iterate();
  }
  if (outcome.status == Status::kInfeasible && !outcome.evaluated &&
      !context_.reducer.distributed()) {
    conflict_ = crossed_bounds(problem_);
    searched_in_full_ = true;
  }
  outcome.interrupted = outcome.status == Status::kStopped || outcome.status == Status::kTimeLimit;
  outcome_ = std::move(outcome);
  if (problem_.residuals) loss_ = Loss(*problem_.residuals, context_.options);
  solved_once_ = true;
}

// The ending stands whatever becomes of the search.
std::string Analysis::explain_infeasibility(UserModel& model,
                                            const std::function<double()>& flops_of_solve) {
  if (derived_) {
    Analysis& inner = derived_->inner;
    inner.explain_infeasibility(model, flops_of_solve);
    outcome_->interrupted = inner.outcome_->interrupted;
    if (!inner.has_small_conflict()) return "";
    conflict_ = derived_->users_part(*inner.conflict_);
    return conflict_->bounds.empty() ? "" : describe(problem_, *conflict_);
  }
  try {
    if (!model.constraints(outcome_->x, {}) || !model.jacobian(outcome_->x, {})) return "";
    const Linearization at(problem_, model, outcome_->x, outcome_->typical);
    conflict_ = keel::find_conflict(
        at, std::max(kBriefSearchFlops, kShareOfSolve * flops_of_solve()), context_);
    return has_small_conflict() ? describe(problem_, *conflict_)
                                : "A brief search found no small conflict; the option report_file "
                                  "and keel_find_conflict search for longer.";
  } catch (const Interrupt&) {
    outcome_->interrupted = true;
    return "";
  } catch (const std::bad_alloc&) {
    return "";
  }
}

bool Analysis::has_small_conflict() const {
  return conflict_ && conflict_->kind != Conflict::Kind::kUnreduced;
}

void Analysis::forget_solve() {
  if (derived_) derived_->inner.forget_solve();
  covariance_.reset();
  fitted_.reset();
  by_parameters_.reset();
  sensitivity_.reset();
  active_.reset();
  point_.reset();
  if (differenced_) own_kkt_.reset();
  differenced_.reset();
  difference_error_ = 0;
  outcome_.reset();
  conflict_.reset();
  searched_in_full_ = false;
}

void Analysis::forget_structure() {
  forget_solve();
  derived_.reset();
  own_kkt_.reset();
  model_.reset();
}

template <class Question>
decltype(auto) Analysis::answer(Question question) {
  const Aside aside(context_, busy_);
  try {
    return question();
  } catch (const Interrupt&) {
    sensitivity_.reset();  // its factor may be half done
    refuse(KEEL_ERROR_STATE, "the analysis was stopped, by a callback or by keel_request_stop");
  } catch (const std::bad_alloc&) {
    sensitivity_.reset();
    throw;
  }
}

const Outcome& Analysis::outcome() const {
  if (outcome_) return *outcome_;
  refuse(KEEL_ERROR_STATE,
         solved_once_ ? "the bounds or the model have changed since the last solve, or that solve "
                        "returned an error: call keel_solve again"
                      : "there is no solution yet: call keel_solve first");
}

void Analysis::require_model() const {
  if (context_.reducer.distributed()) {
    refuse(KEEL_ERROR_UNSUPPORTED, "a distributed problem cannot be analysed");
  }
  if (problem_.m > 0 && !problem_.constraints) {
    refuse(KEEL_ERROR_STATE, "the analysis needs the constraints: call keel_set_constraints");
  }
  const double largest = problem_.jacobian_product ? kLargestMatrixFree : kLargestDenseJacobian;
  if (!problem_.jacobian_in_use() && 1.0 * problem_.n * problem_.m > largest) {
    refuse(KEEL_ERROR_UNSUPPORTED,
           "the analysis needs the Jacobian as a matrix, and a dense one is ", "past the limit of ",
           largest, " entries: give its pattern to keel_set_jacobian");
  }
}

// With all the matrices that the user gave, whatever the options let the solve use.
UserModel& Analysis::model() {
  require_model();
  // Expressions that were solved with hessian=lbfgs get their Hessian when it is first needed.
  const bool hessian = static_cast<bool>(problem_.hessian);
  if (!model_ || model_->offers().hessian_matrix != hessian) {
    model_ = std::make_unique<UserModel>(problem_, Offers{true, hessian, hessian, false},
                                         problem_.m > 0, context_);
  }
  model_->begin_solve();
  return *model_;
}

UserModel& Analysis::second_order_model() {
  if (!lacks_derivatives(problem_)) return model();
  require_model();
  if (!differenced_) {
    own_kkt_.reset();
    differenced_ = std::make_unique<DifferencedPoint>(problem_, outcome(), context_);
  }
  differenced_->model().forget_point();
  return differenced_->model();
}

const ActiveSet& Analysis::active_set() {
  if (active_) return *active_;
  const Outcome& last = outcome();
  if (!last.solved()) {
    refuse(KEEL_ERROR_STATE, "there is no solution: the last solve ended as ",
           status_name(static_cast<int>(last.status)));
  }
  point_ = std::make_unique<StationaryPoint>(problem_, second_order_model(), last.x, last.y,
                                             last.typical);
  if (differenced_) differenced_->mark_unknown(*point_);
  active_ = std::make_unique<ActiveSet>(*point_, last.tolerance,
                                        [this]() -> KktSolver& { return kkt(); });
  return *active_;
}

KktSolver& Analysis::kkt() {
  if (outcome().kkt && !differenced_) return outcome().kkt();
  if (!own_kkt_) {
    own_kkt_ = std::make_unique<KktSolver>(point_->hessian_pattern, point_->at.pattern,
                                           context_.statistics.factorizations, context_);
  }
  own_kkt_->set_threads(context_.options.integer(option::kThreads));
  return *own_kkt_;
}

Sensitivity& Analysis::factored() {
  if (sensitivity_) return *sensitivity_;
  const std::int64_t before = context_.statistics.factorizations;
  const ActiveSet& active = active_set();
  auto made = std::make_unique<Sensitivity>(*point_, active, second_order_model(), kkt());
  if (differenced_) difference_error_ = differenced_->error(*point_, *made);
  sensitivity_ = std::move(made);
  context_.log.write(KEEL_LOG_ITERATIONS, "Factorizations for the sensitivities: ",
                     context_.statistics.factorizations - before, ".");
  if (!active.weak.empty()) {
    context_.log.write(KEEL_LOG_SUMMARY, "Warning: ", describe_weak(problem_, active.weak));
  }
  return *sensitivity_;
}

void Analysis::sensitivity(View variable_shift, View constraint_shift, Span dx, Span dy, Span dz) {
  if (derived_) return derived_->sensitivity(variable_shift, constraint_shift, dx, dy, dz);
  answer([&] { factored().forward(variable_shift, constraint_shift, {}, dx, dy, dz); });
}

void Analysis::adjoint(View w, Span by_variable_shift, Span by_constraint_shift) {
  if (derived_) return derived_->adjoint(w, by_variable_shift, by_constraint_shift);
  answer([&] { factored().adjoint(w, by_variable_shift, by_constraint_shift); });
}

expression::ParameterDerivatives& Analysis::by_parameters(const expression::Formulas& formulas) {
  if (!by_parameters_) {
    by_parameters_ = std::make_unique<expression::ParameterDerivatives>(
        formulas, point_->at.x.data(), point_->y.data());
  }
  return *by_parameters_;
}

// A change dp acts as the force -L_xp dp, and as a shift of the rows' bounds by -c_p dp.
void Analysis::parameter_sensitivity(const expression::Formulas& formulas,
                                     std::span<const Index> parameters, View shifts, Span dx,
                                     Span dy, Span dz) {
  if (derived_) return derived_->parameter_sensitivity(parameters, shifts, dx, dy, dz);
  answer([&] {
    Sensitivity& sensitivity = factored();
    Vector force(problem_.n);
    Vector row_shift(problem_.m);
    by_parameters(formulas).product(parameters, shifts, force, row_shift);
    scale(-1, force);
    scale(-1, row_shift);
    require_defined(problem_, *active_, force, row_shift);
    sensitivity.forward({}, row_shift, force, dx, dy, dz);
  });
}

void Analysis::parameter_adjoint(const expression::Formulas& formulas, View w,
                                 std::span<const Index> parameters, Span gradient) {
  if (derived_) return derived_->parameter_adjoint(w, parameters, gradient);
  answer([&] {
    const View response = factored().respond_to(w);
    by_parameters(formulas).transposed_product(response.first(problem_.n),
                                               response.subspan(problem_.n), parameters, gradient);
    for (double& entry : gradient) entry = std::isfinite(entry) ? 0 - entry : kNaN;
  });
}

void Analysis::inverse_reduced_hessian(std::span<const Index> variables, Span matrix) {
  if (derived_) return derived_->inner.inverse_reduced_hessian(variables, matrix);
  answer([&] { factored().inverse_reduced_hessian(variables, matrix); });
}

const BoundList& Analysis::weakly_active() {
  if (derived_) return derived_->weakly_active();
  return answer([&]() -> const BoundList& { return active_set().weak; });
}

FittedPoint& Analysis::fitted() {
  if (!fitted_) fitted_ = std::make_unique<FittedPoint>(problem_, loss_, outcome().x, context_);
  return *fitted_;
}

Covariance& Analysis::covariance() {
  if (covariance_) return *covariance_;
  if (!outcome().solved()) {
    refuse(KEEL_ERROR_STATE, "there is no solution: the last solve ended as ",
           status_name(static_cast<int>(outcome().status)));
  }
  if (loss_.one_norm())
    refuse(KEEL_ERROR_UNSUPPORTED,
           "loss=l1 has no curvature, and so no covariance; loss=huber has");
  fitted().differentiate();
  covariance_ = std::make_unique<Covariance>(problem_, model(), outcome(), fitted(), context_);
  return *covariance_;
}

View Analysis::residuals() {
  return answer([&] { return fitted().residuals(); });
}

void Analysis::ask_covariance(const std::function<void(Covariance&)>& question) {
  answer([&] { question(covariance()); });
}

// The section of the report. The covariance of a large fit would take too long for it.
std::string Analysis::describe_fit() {
  constexpr Index kMostVariables = 2000;
  Covariance* found = nullptr;
  std::string obstacle = "the fit is large; keel_get_standard_errors has no limit";
  try {
    return answer([&] {
      const FittedPoint& fit = fitted();
      try {
        if (problem_.n <= kMostVariables) found = &covariance();
      } catch (const Error& error) {
        obstacle = error.what();
      }
      return html::fit_section(problem_, fit, found, obstacle);
    });
  } catch (const Error&) {
    return "";  // the other findings say what is wrong with the point
  }
}

double Analysis::difference_error() const {
  return derived_ ? derived_->inner.difference_error() : difference_error_;
}

const Dependence& Analysis::find_dependence(View x) {
  std::optional<Dependence> found = answer([&] {
    const Linearization at(problem_, model(), x, outcome_ ? outcome_->typical : View());
    return keel::find_dependence(at, kInfinity, context_);
  });
  if (!found) refuse(KEEL_ERROR_UNSUPPORTED, "too many constraints are dependent to list them");
  dependence_ = std::move(found);
  return *dependence_;
}

const Dependence& Analysis::last_dependence() const {
  if (dependence_) return *dependence_;
  refuse(KEEL_ERROR_STATE, "there are no groups yet: call keel_find_dependent_constraints first");
}

const Conflict& Analysis::find_conflict() {
  const Outcome& last = outcome();
  if (last.status != Status::kInfeasible) {
    refuse(KEEL_ERROR_STATE, "there is no conflict to find: the last solve ended as ",
           status_name(static_cast<int>(last.status)), ", not as infeasible");
  }
  if (searched_in_full_ || has_small_conflict()) return *conflict_;
  if (derived_) return derived_->find_conflict();
  conflict_ = answer([&] {
    const Linearization at(problem_, model(), last.x, last.typical);
    return keel::find_conflict(at, kFullSearchFlops, context_);
  });
  searched_in_full_ = true;
  return *conflict_;
}

Findings Analysis::gather_findings(bool evaluate) {
  Findings findings = gather_own_findings(evaluate);
  if (!derived_ || !outcome().evaluated) return findings;
  const Findings derived = derived_->inner.gather_own_findings(evaluate);
  if (derived.conflict) findings.conflict = derived_->users_part(*derived.conflict);
  findings.weakly_active = derived_->users_part(derived.weakly_active);
  findings.curvature = derived.curvature;
  return findings;
}

// A finding that cannot be had is replaced by the reason, and nothing more is evaluated.
Findings Analysis::gather_own_findings(bool evaluate) {
  const Outcome& last = outcome();
  Findings findings;
  findings.conflict = conflict_;
  if (!evaluate || !last.evaluated) {
    findings.obstacle = last.evaluated ? "the solve was cut short" : "no point was evaluated";
    return findings;
  }
  try {
    answer([&] {
      const Linearization& at = findings.at.emplace(problem_, model(), last.x, last.typical);
      if (last.status == Status::kInfeasible && !derived_ && !searched_in_full_ &&
          !has_small_conflict()) {
        findings.conflict = keel::find_conflict(at, kReportFlops, context_);
      }
      findings.dependence = keel::find_dependence(at, kReportFlops, context_);
      if (!findings.dependence) {
        findings.obstacle = "that would take long; keel_find_dependent_constraints has no limit";
      }
    });
  } catch (const Error& error) {
    findings.obstacle = error.what();
    return findings;
  }
  if (!last.solved() || !last.kkt) return findings;
  try {
    findings.weakly_active = weakly_active();
    answer([&] { factored(); });
    findings.curvature =
        "The reduced Hessian is positive definite, so x is a strict local minimizer.";
  } catch (const Error& error) {
    findings.curvature = text("At this solution ", error.what(), ".");
  }
  return findings;
}

void Analysis::write_report(const std::string& path, const std::string& message, bool evaluate) {
  Findings findings = gather_findings(evaluate);
  if (findings.at && problem_.residuals && !problem_.residuals->recognized)
    findings.fit = describe_fit();
  write_text_file(path, report_page({problem_, context_, outcome(), message, history_, findings}));
}

void Analysis::write_report(const std::string& path, const std::string& message) {
  write_report(path, message, true);
}

void Analysis::write_requested_report(std::string& message) {
  const std::string_view path = context_.options.path(option::kReportFile);
  if (path.empty() || context_.reducer.rank() != 0) return;

  // After a stop no callback may run, and after the time limit nothing that takes long.
  const bool evaluate = !outcome().interrupted && !context_.stop_requested;
  try {
    write_report(std::string(path), message, evaluate);
  } catch (const std::exception& error) {
    const std::string warning = text("The report was not written: ", error.what(), ".");
    context_.log.write(KEEL_LOG_SUMMARY, warning);
    message += " " + warning;
  }
}

}  // namespace keel
