#include "analysis/derived_analysis.hpp"

namespace keel {
namespace {

// An empty vector stays empty.
Vector padded(View values, Index size) {
  Vector longer(values.empty() ? 0 : size);
  std::ranges::copy(values, longer.begin());
  return longer;
}

// Room for a result of the derived problem, whose leading part is the user's.
class Longer {
 public:
  Longer(Span wanted, Index size) : wanted_(wanted), values_(wanted.empty() ? 0 : size) {}
  Span room() { return values_; }
  void give() const { std::copy_n(values_.begin(), wanted_.size(), wanted_.begin()); }

 private:
  Span wanted_;
  Vector values_;
};

}  // namespace

void DerivedAnalysis::sensitivity(View variable_shift, View constraint_shift, Span dx, Span dy,
                                  Span dz) {
  Longer x(dx, derived_.n);
  Longer y(dy, derived_.m);
  Longer z(dz, derived_.n);
  inner.sensitivity(padded(variable_shift, derived_.n), padded(constraint_shift, derived_.m),
                    x.room(), y.room(), z.room());
  for (const Longer* result : {&x, &y, &z}) result->give();
}

void DerivedAnalysis::adjoint(View w, Span by_variable_shift, Span by_constraint_shift) {
  Longer variables(by_variable_shift, derived_.n);
  Longer rows(by_constraint_shift, derived_.m);
  inner.adjoint(padded(w, derived_.n), variables.room(), rows.room());
  variables.give();
  rows.give();
}

const expression::Formulas& DerivedAnalysis::formulas() const {
  if (derived_.formulas.model != nullptr) return *derived_.formulas.model;
  throw Error(KEEL_ERROR_UNSUPPORTED, "this model has no derivatives by parameters");
}

std::vector<Index> DerivedAnalysis::derived_nodes(std::span<const Index> parameters) const {
  std::vector<Index> nodes(parameters.begin(), parameters.end());
  if (derived_.formulas.node) std::ranges::transform(nodes, nodes.begin(), derived_.formulas.node);
  return nodes;
}

void DerivedAnalysis::parameter_sensitivity(std::span<const Index> parameters, View shifts, Span dx,
                                            Span dy, Span dz) {
  Longer x(dx, derived_.n);
  Longer y(dy, derived_.m);
  Longer z(dz, derived_.n);
  inner.parameter_sensitivity(formulas(), derived_nodes(parameters), shifts, x.room(), y.room(),
                              z.room());
  for (const Longer* result : {&x, &y, &z}) result->give();
}

void DerivedAnalysis::parameter_adjoint(View w, std::span<const Index> parameters, Span gradient) {
  inner.parameter_adjoint(formulas(), padded(w, derived_.n), derived_nodes(parameters), gradient);
}

BoundList DerivedAnalysis::users_part(const BoundList& bounds) const {
  const Bounds& all = original_.bounds;
  BoundList kept;
  for (const ListedBound& bound : bounds) {
    if (bound.index >= (bound.of_constraint ? original_.m : original_.n)) continue;
    const bool lower = bound.side == KEEL_LOWER_BOUND;
    const Vector& of_rows = lower ? all.row_lower : all.row_upper;
    const Vector& of_variables = lower ? all.lower : all.upper;
    if (std::isfinite((bound.of_constraint ? of_rows : of_variables)[bound.index]))
      kept.push_back(bound);
  }
  return kept;
}

// Without the added bounds, the rest is not known to be irreducible.
Conflict DerivedAnalysis::users_part(const Conflict& conflict) const {
  Conflict part;
  part.bounds = users_part(conflict.bounds);
  const bool shortened = part.bounds.size() < conflict.bounds.size();
  part.kind = shortened && conflict.kind == Conflict::Kind::kIrreducible
                  ? Conflict::Kind::kFirstOrder
                  : conflict.kind;
  return part;
}

const BoundList& DerivedAnalysis::weakly_active() {
  weak_ = users_part(inner.weakly_active());
  return weak_;
}

const Conflict& DerivedAnalysis::find_conflict() {
  conflict_ = users_part(inner.find_conflict());
  return conflict_;
}

}  // namespace keel
