#include "expression/rewriting/products.hpp"

#include <unordered_map>

#include "expression/hash_index.hpp"
#include "expression/rewriting/affine_form.hpp"

namespace keel::expression {
namespace {

// Shared sums are expanded for each use. This many visits for each node, and a fixed number more,
// keep the search linear in the size of the graph.
constexpr std::int64_t kVisitsPerNode = 16;
constexpr std::int64_t kFreeVisits = 10'000'000;

// Of the constraints with the same atoms as a factor, so many are compared with it.
constexpr int kMostComparisons = 256;

// The ratios of the coefficients are rounded, so that multiples nearly always have the same key.
std::uint32_t key_of(const AffineForm& form) {
  Hash hash;
  for (const auto& [atom, coefficient] : form.terms) {
    hash.add(atom);
    hash.add(std::bit_cast<std::uint32_t>(
        static_cast<float>(std::clamp(coefficient / form.terms[0].coefficient, -1e30, 1e30))));
  }
  return hash.value();
}

class Finder {
 public:
  explicit Finder(const Formulas& formulas)
      : rows_(formulas.constraints),
        graph_(formulas.graph),
        forms_(graph_),
        budget_(kFreeVisits + kVisitsPerNode * graph_.size()) {}

  ProductRows find() {
    std::vector<std::pair<Index, AffineForm>> sums;
    AffineForm form;
    for (Index i = 0; i < std::ssize(rows_); ++i) {
      if (is_sum_of_products(rows_[i], form)) sums.emplace_back(i, form);
    }
    ProductRows found;
    if (sums.empty()) return found;
    std::vector<bool> skipped(rows_.size());
    for (const auto& sum : sums) skipped[sum.first] = true;
    list_rows(skipped);
    for (const auto& [i, sum] : sums) {
      ProductRow row;
      row.row = i;
      row.constant = sum.constant;
      if (std::ranges::all_of(sum.terms, [&](const auto& term) { return read(term, row); }))
        found.rows.push_back(std::move(row));
    }
    return found;
  }

 private:
  bool is_sum_of_products(Index node, AffineForm& form) {
    return graph_.degree(node) == Degree::kNonlinear && forms_.expand(node, budget_, false, form) &&
           std::ranges::all_of(form.terms, [&](const AffineForm::Term& term) {
             return graph_.op(term.atom) == Op::kMultiply && term.coefficient != 0;
           });
  }

  void list_rows(const std::vector<bool>& skipped) {
    row_forms_.resize(rows_.size());
    for (Index i = 0; i < std::ssize(rows_); ++i) {
      if (skipped[i] || !forms_.expand(rows_[i], budget_, true, row_forms_[i])) continue;
      forms_.merge(row_forms_[i]);
      rows_by_key_[key_of(row_forms_[i])].push_back(i);
    }
  }

  bool read(const AffineForm::Term& product, ProductRow& row) {
    ProductRow::Term& term = row.terms.emplace_back();
    term.coefficient = product.coefficient;
    return read_factor(graph_.operands(product.atom)[0], term.factors[0]) &&
           read_factor(graph_.operands(product.atom)[1], term.factors[1]);
  }

  bool read_factor(Index node, std::vector<Reading>& readings) {
    if (!forms_.expand(node, budget_, true, factor_)) return false;
    forms_.merge(factor_);
    if (factor_.terms.size() == 1 && factor_.terms[0].atom < graph_.variables()) {
      const auto [j, slope] = factor_.terms[0];
      readings.push_back({false, j, slope, -factor_.constant / slope, 0});
    }
    const auto same_key = rows_by_key_.find(key_of(factor_));
    if (same_key == rows_by_key_.end()) return !readings.empty();
    const std::span<const Index> rows = same_key->second;
    for (const Index i : rows.first(std::min<std::size_t>(rows.size(), kMostComparisons))) {
      const std::optional<double> slope = ratio(factor_, row_forms_[i]);
      if (!slope) continue;
      const double constant = row_forms_[i].constant;
      readings.push_back(
          {true, i, *slope, constant - factor_.constant / *slope, std::abs(constant)});
    }
    return !readings.empty();
  }

  const std::vector<Index>& rows_;
  const Graph& graph_;
  AffineForms forms_;
  std::int64_t budget_;
  AffineForm factor_;
  std::vector<AffineForm> row_forms_;
  std::unordered_map<std::uint32_t, std::vector<Index>> rows_by_key_;
};

}  // namespace

ProductRows find_product_rows(const Formulas& formulas) { return Finder(formulas).find(); }

}  // namespace keel::expression
