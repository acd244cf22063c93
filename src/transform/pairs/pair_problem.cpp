#include "transform/pairs/pair_problem.hpp"

#include "core/common_options.hpp"
#include "transform/pairs/branch_search.hpp"
#include "transform/pairs/product_multipliers.hpp"
#include "transform/pairs/written_products.hpp"

namespace keel {

std::unique_ptr<Reformulation> reformulate_pairs(const Problem& problem, Context& context) {
  const expression::ProductRows* const candidates = pairs::candidate_products(problem, context);
  const auto written = [&](const auto& row) { return pairs::is_set_of_pairs(problem, row); };
  if (problem.pairs.empty() &&
      (candidates == nullptr || std::ranges::none_of(candidates->rows, written)))
    return nullptr;
  if (context.reducer.distributed())
    throw Error(KEEL_ERROR_UNSUPPORTED, "a distributed problem cannot have complementary pairs");
  pairs::Layout layout;
  layout.read(problem, candidates);
  return std::make_unique<pairs::PairProblem>(problem, layout, context);
}

namespace pairs {
namespace {

AddedEntries entries_of(const std::vector<Pair>& pairs) {
  AddedEntries entries;
  for (const auto& [a, b] : pairs) entries.add(a.variable, b.variable);
  return entries;
}

}  // namespace

PairProblem::PairProblem(const Problem& original, const Layout& layout, Context& context)
    : Extension(original, length(layout.slacks), length(layout.split),
                linear_terms(original, layout), entries_of(layout.pairs), context),
      weights(layout.pairs.size()),
      layout_(layout),
      rows_(derived_.m),
      gradient_(original.n),
      search_(std::make_unique<BranchSearch>(*this, context)) {}

PairProblem::~PairProblem() = default;

std::vector<Extension::LinearTerm> PairProblem::linear_terms(const Problem& original,
                                                             const Layout& layout) {
  std::vector<LinearTerm> terms;
  terms.reserve(layout.slacks.size() + layout.split.size());
  for (Index k = 0; k < length(layout.slacks); ++k)
    terms.push_back({layout.slacks[k].row, original.n + k, -layout.slacks[k].sign});
  for (Index k = 0; k < length(layout.split); ++k)
    terms.push_back({original.m + k, layout.split[k], 1});
  return terms;
}

bool PairProblem::refresh() {
  latest_.read(original_, candidate_products(original_, context_));
  if (latest_ != layout_ || !follows_original()) return false;
  derived_.pairs.clear();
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
  for (const Product& product : layout_.products) {
    bounds.row_lower[product.row] = -kInfinity;
    bounds.row_upper[product.row] = kInfinity;
  }
  lower_ = bounds.lower;
  upper_ = bounds.upper;
  fill(weights, 1);  // so that a search for the Hessian's pattern finds the products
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
  search_->solve(rounds, first, result);
}

void PairProblem::correct(const Result& derived, Result& original) {
  original.objective -= added_value(derived.x.data());
  for (Index k = 0; k < length(layout_.slacks); ++k) {
    const auto [i, sign] = layout_.slacks[k];
    if (i < original_.m) original.c[i] += sign * derived.x[original_.n + k];
  }

  // The added row holds a free variable, so its multiplier is that variable's.
  for (Index k = 0; k < length(layout_.split); ++k)
    original.z[layout_.split[k]] = derived.y[original_.m + k];
  if (derived.solved()) {
    give_product_multipliers(*this, layout_, derived, context_.options[option::kTol], original);
  }
  const double apart = violation(derived.x).size;
  original.violation = std::max(original.violation, apart);
  original.feasible = original.feasible && apart <= kFeasible;
}

// A solution is analysed on its branch, and any other point with every side open.
void PairProblem::settle(Result& derived) {
  open();
  if (!derived.solved()) return;
  for (Index k = 0; k < length(pairs()); ++k) close(k, nearer_side(derived, k));
}

int PairProblem::nearer_side(const Result& at, Index pair) const {
  const auto distance = [&](Side side) {
    const double size = at.typical[side.variable];
    return std::pair(gap(side, at.x.data()) / size, -std::abs(at.z[side.variable]) * size);
  };
  return distance(pairs()[pair][0]) <= distance(pairs()[pair][1]) ? 0 : 1;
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

double PairProblem::products(View x, View sizes) const {
  double sum = 0;
  for (const auto& [a, b] : pairs()) {
    const double unit = sizes.empty() ? 1 : sizes[a.variable] * sizes[b.variable];
    sum += gap(a, x.data()) * gap(b, x.data()) / unit;
  }
  return sum;
}

ObjectiveScale PairProblem::objective_scale(View x, View sizes) {
  ObjectiveScale f;
  if (!original_.objective) return f;
  ++context_.statistics.objective_evals;
  if (!evaluate(original_.objective, x, Span(&f.value, 1))) return {};
  if (!original_.gradient) return {f.value, std::abs(f.value)};
  ++context_.statistics.gradient_evals;
  if (!evaluate(original_.gradient, x, gradient_)) return f;
  f.by_gradient = true;
  for (Index j = 0; j < original_.n; ++j) {
    if (lower_[j] < upper_[j]) f.change += std::abs(gradient_[j]) * sizes[j];
  }
  return f;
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

int PairProblem::close(Index pair, int side) {
  const auto can_close = [&](Side which) {
    return closed(which) || !closed({which.variable, !which.upper});
  };
  if (!can_close(pairs()[pair][side])) side = 1 - side;
  const Side chosen = pairs()[pair][side];
  derived_.bounds.lower[chosen.variable] = derived_.bounds.upper[chosen.variable] = bound(chosen);
  return side;
}

bool PairProblem::closed(Side side) const {
  const Bounds& bounds = derived_.bounds;
  return bounds.lower[side.variable] == bound(side) && bounds.upper[side.variable] == bound(side);
}

void PairProblem::remove_penalty(Result& result) const {
  if (!result.evaluated) return;
  result.objective -= added_value(result.x.data());
  add_gradient(result.x.data(), result.z.data());
}

std::string PairProblem::added_variable_label(Index k) const {
  return "the slack of " + derived_.constraint_label(layout_.slacks[k].row);
}

std::string PairProblem::added_row_label(Index k) const {
  return original_.variable_label(layout_.split[k]);
}

double PairProblem::added_value(const double* x) const {
  double sum = 0;
  for (Index k = 0; k < length(pairs()); ++k) {
    if (weights[k] != 0) sum += weights[k] * gap(pairs()[k][0], x) * gap(pairs()[k][1], x);
  }
  return sum;
}

void PairProblem::add_gradient(const double* x, double* g) const {
  for (Index k = 0; k < length(pairs()); ++k) {
    const auto [a, b] = pairs()[k];
    g[a.variable] += weights[k] * a.sign() * gap(b, x);
    g[b.variable] += weights[k] * b.sign() * gap(a, x);
  }
}

void PairProblem::add_hessian(double weight, double* entries) const {
  for (Index k = 0; k < length(pairs()); ++k) {
    const auto [a, b] = pairs()[k];
    entries[k] += weight * weights[k] * a.sign() * b.sign() * (a.variable == b.variable ? 2 : 1);
  }
}

void PairProblem::add_hessian_product(double weight, const double* v, double* out) const {
  for (Index k = 0; k < length(pairs()); ++k) {
    const auto [a, b] = pairs()[k];
    const double entry = weight * weights[k] * a.sign() * b.sign();
    out[a.variable] += entry * v[b.variable];
    out[b.variable] += entry * v[a.variable];
  }
}

}  // namespace pairs
}  // namespace keel
