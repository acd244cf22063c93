#include "expression/rewriting/affine_form.hpp"

#include <numeric>

#include "expression/hash_index.hpp"

namespace keel::expression {

// Puts the operands of a sum or a multiple among the pending terms. False for an atom.
bool AffineForms::spread(Index node, double factor) {
  const Op op = graph_.op(node);
  const std::span<const Index> operands = graph_.operands(node);
  const auto is_number = [&](int k) { return graph_.op(operands[k]) == Op::kConstant; };
  if (is_linear(op)) {
    for (std::size_t k = 0; k < operands.size(); ++k) {
      const bool negated = op == Op::kNegate || (op == Op::kSubtract && k == 1);
      const double weight = op == Op::kLinearSum ? graph_.coefficients(node)[k] : negated ? -1 : 1;
      pending_.push_back({operands[k], factor * weight});
    }
  } else if (op == Op::kMultiply && (is_number(0) || is_number(1))) {
    const int number = is_number(0) ? 0 : 1;
    pending_.push_back({operands[1 - number], factor * graph_.value(operands[number])});
  } else if (op == Op::kDivide && is_number(1)) {
    pending_.push_back({operands[0], factor / graph_.value(operands[1])});
  } else {
    return false;
  }
  return true;
}

bool AffineForms::expand(Index node, std::int64_t& budget, bool variables, AffineForm& form) {
  form.terms.clear();
  form.constant = 0;
  pending_.assign(1, {node, 1});
  while (!pending_.empty()) {
    const auto [next, factor] = pending_.back();
    pending_.pop_back();
    const Op op = graph_.op(next);
    budget -= 1 + (is_linear(op) ? std::ssize(graph_.operands(next)) : 0);
    if (budget < 0 || (op == Op::kVariable && !variables)) return false;
    if (op == Op::kConstant) {
      form.constant += factor * graph_.value(next);
    } else if (!spread(next, factor)) {
      form.terms.push_back({next, factor});
    }
  }
  return true;
}

void AffineForms::merge(AffineForm& form) {
  std::vector<AffineForm::Term>& terms = form.terms;
  for (AffineForm::Term& term : terms) term.atom = first_alike(term.atom);
  std::ranges::sort(terms, {},
                    [](const auto& term) { return std::pair(term.atom, term.coefficient); });
  for (std::size_t k = 1; k < terms.size(); ++k) {
    if (terms[k].atom == terms[k - 1].atom)
      terms[k].coefficient += std::exchange(terms[k - 1].coefficient, 0);
  }
  std::erase_if(terms, [](const AffineForm::Term& term) { return term.coefficient == 0; });
}

bool AffineForms::alike(Index a, Index b) const {
  const Op op = graph_.op(a);
  if (op != graph_.op(b)) return false;
  if (op == Op::kConstant) return graph_.value(a) == graph_.value(b);
  if (op == Op::kParameter || (op == Op::kCall && graph_.function_of(a) != graph_.function_of(b)) ||
      (op == Op::kLinearSum &&
       !std::ranges::equal(graph_.coefficients(a), graph_.coefficients(b)))) {
    return false;
  }
  const auto first = [this](Index node) { return first_alike_[node]; };
  return std::ranges::equal(graph_.operands(a), graph_.operands(b), {}, first, first);
}

Index AffineForms::first_alike(Index node) {
  if (node < graph_.variables()) return node;
  if (!first_alike_.empty()) return first_alike_[node];
  first_alike_.resize(graph_.size());
  std::iota(first_alike_.begin(), first_alike_.end(), 0);
  HashIndex table;
  std::vector<Index> distinct;
  for (Index next = graph_.variables(); next < graph_.size(); ++next) {
    const Op op = graph_.op(next);
    Hash hash;
    hash.add(static_cast<std::uint64_t>(op));
    if (op == Op::kParameter) hash.add(next);
    if (op == Op::kConstant) hash.add(std::bit_cast<std::uint64_t>(graph_.value(next)));
    for (const Index operand : graph_.operands(next)) hash.add(first_alike_[operand]);
    for (std::size_t k = 0; op == Op::kLinearSum && k < graph_.operands(next).size(); ++k)
      hash.add(std::bit_cast<std::uint64_t>(graph_.coefficients(next)[k]));
    const Index place =
        table.find_or_append(hash, [&](Index k) { return alike(distinct[k], next); });
    if (place == std::ssize(distinct)) distinct.push_back(next);
    first_alike_[next] = distinct[place];
  }
  return first_alike_[node];
}

std::optional<double> ratio(const AffineForm& a, const AffineForm& b) {
  if (a.terms.empty() || a.terms.size() != b.terms.size()) return std::nullopt;
  const double first = a.terms[0].coefficient / b.terms[0].coefficient;
  const bool agree = std::ranges::equal(a.terms, b.terms, [&](const auto& of_a, const auto& of_b) {
    return of_a.atom == of_b.atom && same_to_rounding(of_a.coefficient, first * of_b.coefficient);
  });
  return agree ? std::optional(first) : std::nullopt;
}

}  // namespace keel::expression
