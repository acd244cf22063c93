#include "transform/fit/other_terms.hpp"

namespace keel {
namespace {

// Calls visit(k, row, column) for the user's entry k.
template <class Visit>
void for_each_entry(const UserPattern& user, Visit visit) {
  const Pattern& pattern = user.pattern;
  for (Index k = 0, j = 0; k < user.count(); ++k) {
    const Index p = user.slot(k);
    if (p < pattern.starts[j] || p >= pattern.starts[j + 1])
      j = static_cast<Index>(std::ranges::upper_bound(pattern.starts, p) - pattern.starts.begin()) -
          1;
    visit(k, pattern.indices[p], j);
  }
}

}  // namespace

void Pairs::add(const UserPattern& hessian) {
  for_each_entry(hessian, [&](Index, Index i, Index j) {
    rows.push_back(i);
    columns.push_back(j);
  });
}

void Pairs::add(std::span<const Index> clique) {
  for (std::size_t k = 0; k < clique.size(); ++k) {
    rows.insert(rows.end(), clique.begin(), clique.begin() + std::ptrdiff_t(k) + 1);
    columns.resize(rows.size(), clique[k]);
  }
}

void GivenHessian::place_in(const Pattern& upper) {
  slots_.resize(values_.size());
  const auto indices = upper.indices.begin();
  for_each_entry(user_, [&](Index k, Index i, Index j) {
    slots_[k] = static_cast<Index>(
        std::lower_bound(indices + upper.starts[j], indices + upper.starts[j + 1], i) - indices);
  });
}

// Entries that are not finite are left for the check of the whole Hessian.
bool GivenHessian::evaluate(const Callback<keel_hessian_fn>& callback, CallbackGate& gate, View x,
                            double weight, View y) {
  gate.move_to(x);
  return gate.run(
      "Hessian",
      [&] { return callback.function(gate.x(), weight, y.data(), values_.data(), callback.user); },
      [] { return true; });
}

void GivenHessian::add_to(Span out) const {
  for (std::size_t k = 0; k < slots_.size(); ++k) out[slots_[k]] += values_[k];
}

void GivenHessian::add_product(View v, Span out) const {
  for_each_entry(user_, [&](Index k, Index i, Index j) {
    if (v[j] != 0) out[i] += values_[k] * v[j];
    if (v[i] != 0 && i != j) out[j] += values_[k] * v[i];
  });
}

OtherTerms::OtherTerms(const Problem& original, const FitForm& form, CallbackGate& gate,
                       Statistics& statistics)
    : original_(original),
      gate_(gate),
      statistics_(statistics),
      curved_rows_(length(original.linear_rows) < original.m),
      y_(original.m) {
  const bool curved = form.curvature != FitForm::Curvature::kNone;
  if (curved && original.hessian) given_.emplace(*original.hessian_pattern);
  if (original.objective)
    objective_.emplace(objective_callbacks(), RowFunction::Role{"objective", "gradient"}, original,
                       gate);
  if (original.m > 0 && (form.lifted > 0 || (curved && curved_rows_ && !given_))) {
    if (const auto& user = original.jacobian_pattern)
      constraint_pattern_ =
          std::make_shared<RowPattern>(make_row_pattern(user->pattern, user->slots));
    constraints_.emplace(constraint_callbacks(), RowFunction::Role{"constraint", "Jacobian"},
                         original, gate);
  }
  if (form.curvature == FitForm::Curvature::kProducts) room_.resize(original.n);
}

RowCallbacks OtherTerms::objective_callbacks() const {
  return {1, original_.n, original_.objective, original_.gradient};
}

RowCallbacks OtherTerms::constraint_callbacks() const {
  return {original_.m,
          original_.n,
          original_.constraints,
          original_.jacobian,
          original_.jacobian_product,
          original_.jacobian_transposed_product,
          constraint_pattern_};
}

void OtherTerms::refresh(const Options& options) {
  if (objective_) objective_->function.refresh(objective_callbacks(), options);
  if (constraints_) constraints_->function.refresh(constraint_callbacks(), options);
}

bool OtherTerms::add_objective(View x, double& f) {
  if (!objective_) return true;
  if (!objective_->function.evaluate(x)) return false;
  f += objective_->function.values()[0];
  return true;
}

bool OtherTerms::add_gradient(View x, Span g) {
  if (!objective_) return true;
  if (!objective_->function.differentiate(x)) return false;
  axpy(1, objective_->function.jacobian(), g);
  return true;
}

void OtherTerms::list_pairs(Pairs& pairs) const {
  if (given_) return pairs.add(*original_.hessian_pattern);
  const auto add_rows = [&](const RowBlocks& pattern, std::span<const Index> linear) {
    for (Index b = 0; b < pattern.blocks(); ++b) {
      const RowBlocks::Block block = pattern[b];
      const auto first = std::ranges::lower_bound(linear, block.first_row);
      if (std::ranges::lower_bound(linear, block.first_row + block.height) - first == block.height)
        continue;
      if (block.width() <= kWideRow) pairs.add(block.columns);
      for (const Index& j : block.columns) pairs.add({&j, 1});
    }
  };
  if (objective_) add_rows(objective_->function.pattern(), {});
  if (constraints_) add_rows(constraints_->function.pattern(), original_.linear_rows);
}

void OtherTerms::place_in(const Pattern& upper) {
  if (given_) given_->place_in(upper);
}

// Linear rows have no entries in the pattern, so they must not even add rounding errors.
View OtherTerms::curved_part(View y) {
  copy(y.first(y_.size()), y_);
  for (const Index i : original_.linear_rows) y_[i] = 0;
  return y_;
}

bool OtherTerms::add_hessian(View x, double weight, View y, View steps, const Pattern& upper,
                             Span out) {
  if (given_) {
    if (!given_->evaluate(original_.hessian, gate_, x.first(original_.n), weight, y)) return false;
    given_->add_to(out);
    return true;
  }
  if (objective_ && weight != 0) {
    statistics_.gradient_evals += objective_->curvature.cost();
    if (!objective_->curvature.add(x, {&weight, 1}, steps, upper, out)) return false;
  }
  if (!curved_rows_ || norm_inf(curved_part(y)) == 0) return true;
  statistics_.jacobian_evals += constraints_->curvature.cost();
  return constraints_->curvature.add(x, y_, steps, upper, out);
}

bool OtherTerms::add_product(View x, double weight, View y, View v, View steps, Span out) {
  if (const auto& product = original_.hessian_product) {
    gate_.move_to(x);
    const auto call = [&] {
      return product.function(gate_.x(), weight, y.data(), v.data(), room_.data(), product.user);
    };
    if (!gate_.run("Hessian product", call, [] { return true; })) return false;
    axpy(1, room_, out);
    return true;
  }
  if (given_) {
    if (!given_->evaluate(original_.hessian, gate_, x, weight, y)) return false;
    given_->add_product(v, out);
    return true;
  }
  if (objective_ && weight != 0) {
    statistics_.gradient_evals += 2;
    if (!add_product(*objective_, x, {&weight, 1}, v, steps, out)) return false;
  }
  if (!curved_rows_ || norm_inf(curved_part(y)) == 0) return true;
  (constraints_->function.stored() ? statistics_.jacobian_evals : statistics_.jacobian_products) +=
      2;
  return add_product(*constraints_, x, y_, v, steps, out);
}

bool OtherTerms::add_product(Part& part, View x, View u, View v, View steps, Span out) {
  return part.function.multiply_transposed(x, u, room_) &&
         part.curvature.add_product(x, u, room_, v, steps, out);
}

}  // namespace keel
