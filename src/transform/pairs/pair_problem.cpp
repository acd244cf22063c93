#include "transform/pairs/pair_problem.hpp"

#include "transform/extended_pattern.hpp"
#include "transform/pairs/branch_search.hpp"

namespace keel {

std::unique_ptr<Reformulation> reformulate_pairs(const Problem& problem, Context& context) {
  if (problem.pairs.empty()) return nullptr;
  if (context.reducer.distributed())
    throw Error(KEEL_ERROR_UNSUPPORTED, "a distributed problem cannot have complementary pairs");
  pairs::Layout layout;
  layout.read(problem);
  return std::make_unique<pairs::PairProblem>(problem, std::move(layout), context);
}

namespace pairs {
namespace {

template <auto kMember, class... Arguments>
int through(Arguments... arguments, void* self) {
  return (static_cast<const PairProblem*>(self)->*kMember)(arguments...);
}

}  // namespace

PairProblem::PairProblem(const Problem& original, Layout layout, Context& context)
    : Reformulation(original, length(layout.slacks), length(layout.split), context),
      weights(layout.pairs.size()),
      layout_(std::move(layout)),
      rows_(derived_.m) {
  give_callbacks();
  give_patterns();
  for (Index i = original.m; i < derived_.m; ++i) derived_.linear_rows.push_back(i);
}

// A derivative that the original lacks is missing here too, and is approximated as usual.
void PairProblem::give_callbacks() {
  using In = const double*;
  using Self = PairProblem;
  derived_.objective = {through<&Self::objective, In, double*>, this};
  if (!original_.objective || original_.gradient)
    derived_.gradient = {through<&Self::gradient, In, double*>, this};
  if (original_.m == 0 || original_.constraints)
    derived_.constraints = {through<&Self::constraints, In, double*>, this};
  if (original_.jacobian) derived_.jacobian = {through<&Self::jacobian, In, double*>, this};
  if (original_.hessian)
    derived_.hessian = {through<&Self::hessian, In, double, In, double*>, this};
  if (original_.jacobian_product) {
    derived_.jacobian_product = {through<&Self::product, In, In, double*>, this};
    derived_.jacobian_transposed_product = {through<&Self::transposed_product, In, In, double*>,
                                            this};
  }
  if (original_.hessian_product)
    derived_.hessian_product = {through<&Self::hessian_product, In, double, In, In, double*>, this};
}

void PairProblem::give_patterns() {
  constexpr double kLargestDense = 1e8;  // a solve refuses a larger Jacobian with no pattern
  if (original_.jacobian_pattern ||
      (!original_.jacobian_product && 1.0 * original_.n * original_.m <= kLargestDense)) {
    AddedEntries added;
    for (Index k = 0; k < length(layout_.slacks); ++k)
      added.add(layout_.slacks[k].row, original_.n + k);
    for (Index k = 0; k < length(layout_.split); ++k) added.add(original_.m + k, layout_.split[k]);
    derived_.jacobian_pattern = extend_jacobian(original_, derived_, added);
  }
  if (original_.hessian) {
    AddedEntries added;
    for (const auto& [a, b] : pairs()) added.add(a.variable, b.variable);
    derived_.hessian_pattern = extend_hessian(*original_.hessian_pattern, derived_.n, added);
  }
}

bool PairProblem::refresh() {
  latest_.read(original_);
  if (original_.pairs.empty() || latest_ != layout_ ||
      static_cast<bool>(original_.hessian) != static_cast<bool>(derived_.hessian)) {
    return false;
  }
  derived_.pairs.clear();
  if (layout_.split.empty()) derived_.preconditioner = original_.preconditioner;
  Bounds& bounds = derived_.bounds;
  const auto make_equation = [&](Index i) {
    double& lower = bounds.row_lower[i];
    double& upper = bounds.row_upper[i];
    lower = upper = lower > -kInfinity ? lower : upper < kInfinity ? upper : 0;
  };
  for (Index k = 0; k < length(layout_.slacks); ++k) {
    const Index i = layout_.slacks[k].row;
    const Index j = original_.n + k;
    const double width =
        i < original_.m ? original_.bounds.row_upper[i] - original_.bounds.row_lower[i] : 0;
    bounds.lower[j] = 0;
    bounds.upper[j] = width > 0 ? width : kInfinity;
    make_equation(i);
    if (!derived_.variable_scales.empty() && !derived_.row_scales.empty())
      derived_.variable_scales[j] = derived_.row_scales[i];
  }
  for (const Index i : layout_.equations) make_equation(i);
  lower_ = bounds.lower;
  upper_ = bounds.upper;
  fill(weights, 0);
  return true;
}

void PairProblem::complete_start(Span x) {
  if (layout_.slacks.empty()) return;
  ++context_.statistics.constraint_evals;
  if (!evaluate(original_.constraints, x, Span(rows_).first(original_.m))) return;
  for (Index k = 0; k < length(layout_.split); ++k) rows_[original_.m + k] = x[layout_.split[k]];
  for (Index k = 0; k < length(layout_.slacks); ++k) {
    const auto [i, sign] = layout_.slacks[k];
    const Index j = original_.n + k;
    x[j] = project(sign * (rows_[i] - derived_.bounds.row_lower[i]), 0, upper_[j]);
  }
}

void PairProblem::solve(Rounds& rounds, const Round& first, Result& result) {
  BranchSearch(*this, rounds, context_).solve(first, result);
}

void PairProblem::correct(const Result& derived, Result& original) {
  original.objective -= penalty(derived.x.data());
  for (Index k = 0; k < length(layout_.slacks); ++k) {
    const auto [i, sign] = layout_.slacks[k];
    if (i < original_.m) original.c[i] += sign * derived.x[original_.n + k];
  }

  // The added row holds a free variable, so its multiplier is that variable's.
  for (Index k = 0; k < length(layout_.split); ++k)
    original.z[layout_.split[k]] = derived.y[original_.m + k];
  const double apart = violation(derived.x).size;
  original.violation = std::max(original.violation, apart);
  original.feasible = original.feasible && apart <= kFeasible;
}

// A solution is analysed on its branch, and any other point with every side open.
void PairProblem::settle(Result& derived) {
  open();
  if (!derived.solved()) return;
  const double* const x = derived.x.data();
  for (Index k = 0; k < length(pairs()); ++k) {
    const auto [a, b] = pairs()[k];
    const bool tied = gap(a, x) == gap(b, x);
    close(k, (tied ? a.sign() * derived.z[a.variable] > b.sign() * derived.z[b.variable]
                   : gap(a, x) < gap(b, x))
                 ? 0
                 : 1);
  }
}

PairProblem::Violation PairProblem::violation(View x) const {
  const auto relative = [&](Side side) {
    return gap(side, x.data()) / std::max(1.0, std::abs(bound(side)));
  };
  Violation worst;
  for (Index k = 0; k < length(pairs()); ++k) {
    const double size = std::min(relative(pairs()[k][0]), relative(pairs()[k][1]));
    if (size > worst.size) worst = {k, size};
  }
  return worst;
}

std::string PairProblem::describe(Index pair) const {
  const auto label = [&](Side side) {
    if (side.variable < original_.n) return original_.variable_label(side.variable);
    const Index row = layout_.slacks[side.variable - original_.n].row;
    return derived_.constraint_label(row);
  };
  return text(label(pairs()[pair][0]), " and ", label(pairs()[pair][1]));
}

void PairProblem::open() {
  fill(weights, 0);
  derived_.bounds.lower = lower_;
  derived_.bounds.upper = upper_;
}

void PairProblem::close(Index pair, int side) {
  const auto can_close = [&](Side which) {
    return closed(which) || !closed({which.variable, !which.upper});
  };
  const Side chosen = pairs()[pair][can_close(pairs()[pair][side]) ? side : 1 - side];
  if (!can_close(chosen)) return;
  derived_.bounds.lower[chosen.variable] = derived_.bounds.upper[chosen.variable] = bound(chosen);
}

bool PairProblem::closed(Side side) const {
  const Bounds& bounds = derived_.bounds;
  return bounds.lower[side.variable] == bound(side) && bounds.upper[side.variable] == bound(side);
}

void PairProblem::remove_penalty(Result& result) const {
  if (!result.evaluated) return;
  result.objective -= penalty(result.x.data());
  add_penalty_gradient(result.x.data(), 1, result.z.data());
}

std::string PairProblem::added_variable_label(Index k) const {
  return "the slack of " + derived_.constraint_label(layout_.slacks[k].row);
}

std::string PairProblem::added_row_label(Index k) const {
  return original_.variable_label(layout_.split[k]);
}

// ---- The functions ----

double PairProblem::penalty(const double* x) const {
  double sum = 0;
  for (Index k = 0; k < length(pairs()); ++k) {
    if (weights[k] != 0) sum += weights[k] * gap(pairs()[k][0], x) * gap(pairs()[k][1], x);
  }
  return sum;
}

void PairProblem::add_penalty_gradient(const double* x, double factor, double* g) const {
  for (Index k = 0; k < length(pairs()); ++k) {
    const auto [a, b] = pairs()[k];
    g[a.variable] += factor * weights[k] * a.sign() * gap(b, x);
    g[b.variable] += factor * weights[k] * b.sign() * gap(a, x);
  }
}

void PairProblem::add_linear_terms(const double* x, double* c) const {
  for (Index k = 0; k < length(layout_.split); ++k) c[original_.m + k] = x[layout_.split[k]];
  for (Index k = 0; k < length(layout_.slacks); ++k)
    c[layout_.slacks[k].row] -= layout_.slacks[k].sign * x[original_.n + k];
}

int PairProblem::objective(const double* x, double* f) const {
  *f = 0;
  const int code = original_.objective ? original_.objective(x, f) : KEEL_OK;
  *f += penalty(x);
  return code;
}

int PairProblem::gradient(const double* x, double* g) const {
  std::fill_n(g, derived_.n, 0);
  const int code = original_.gradient ? original_.gradient(x, g) : KEEL_OK;
  add_penalty_gradient(x, 1, g);
  return code;
}

int PairProblem::constraints(const double* x, double* c) const {
  const int code = original_.m > 0 ? original_.constraints(x, c) : KEEL_OK;
  add_linear_terms(x, c);
  return code;
}

int PairProblem::jacobian(const double* x, double* values) const {
  double* added = values + original_.jacobian_pattern->count();
  for (const Slack& slack : layout_.slacks) *added++ = -slack.sign;
  std::fill_n(added, layout_.split.size(), 1);
  return original_.jacobian(x, values);
}

int PairProblem::hessian(const double* x, double weight, const double* y, double* values) const {
  double* const added = values + original_.hessian_pattern->count();
  for (Index k = 0; k < length(pairs()); ++k) {
    const auto [a, b] = pairs()[k];
    added[k] = weight * weights[k] * a.sign() * b.sign() * (a.variable == b.variable ? 2 : 1);
  }
  return original_.hessian(x, weight, y, values);
}

int PairProblem::product(const double* x, const double* v, double* out) const {
  const int code = original_.jacobian_product(x, v, out);
  add_linear_terms(v, out);
  return code;
}

int PairProblem::transposed_product(const double* x, const double* v, double* out) const {
  const int code = original_.jacobian_transposed_product(x, v, out);
  for (Index k = 0; k < length(layout_.split); ++k) out[layout_.split[k]] += v[original_.m + k];
  for (Index k = 0; k < length(layout_.slacks); ++k)
    out[original_.n + k] = -layout_.slacks[k].sign * v[layout_.slacks[k].row];
  return code;
}

int PairProblem::hessian_product(const double* x, double weight, const double* y, const double* v,
                                 double* out) const {
  const int code = original_.hessian_product(x, weight, y, v, out);
  std::fill(out + original_.n, out + derived_.n, 0);
  for (Index k = 0; k < length(pairs()); ++k) {
    const auto [a, b] = pairs()[k];
    const double entry = weight * weights[k] * a.sign() * b.sign();
    out[a.variable] += entry * v[b.variable];
    out[b.variable] += entry * v[a.variable];
  }
  return code;
}

}  // namespace pairs
}  // namespace keel
