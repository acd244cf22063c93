#include "expression/rewriting/kinks.hpp"

#include "expression/rewriting/affine_form.hpp"

namespace keel::expression {
namespace {

// A product is taken apart into at most so many factors, and a factor is compared over so many
// nodes.
constexpr std::size_t kMostFactors = 16;
constexpr std::int64_t kMostVisits = 256;

class Finder {
 public:
  explicit Finder(const Formulas& formulas)
      : graph_(formulas.graph), forms_(graph_), exposed_(graph_.size()) {
    for (const Index root : formulas.roots()) exposed_[root] = true;
  }

  Kinks find() {
    Kinks kinks;
    for (Index node = graph_.size() - 1; node >= graph_.variables(); --node) {
      const Op op = graph_.op(node);
      if (!exposed_[node] || graph_.degree(node) != Degree::kNonlinear) continue;
      if (is_kink(op)) kinks.nodes.push_back(node);
      if (take_apart(node)) {
        expose_factors();
      } else if (op != Op::kIf && !is_piecewise_constant(op)) {
        expose_operands(node);
      }
    }
    std::ranges::reverse(kinks.nodes);
    std::vector<Index> first_kink(graph_.size(), kNone);
    for (const Index node : kinks.nodes) {
      Index& first = first_kink[forms_.first_alike(node)];
      if (first == kNone) first = node;
      kinks.first_alike.push_back(first);
    }
    return kinks;
  }

 private:
  struct Factor {
    Index base;
    double exponent;
  };

  void expose_operands(Index node) {
    for (const Index operand : graph_.operands(node)) exposed_[operand] = true;
  }

  // Replaces factor k by its own factors. False if it has none.
  bool split(std::size_t k) {
    const auto [node, exponent] = factors_[k];
    const Op op = graph_.op(node);
    const std::span<const Index> operands = graph_.operands(node);
    const bool raised =
        (op == Op::kPower || op == Op::kSignedPower) && graph_.op(operands[1]) == Op::kConstant;
    if (op == Op::kMultiply || op == Op::kDivide) {
      factors_.push_back({operands[1], op == Op::kDivide ? -exponent : exponent});
    } else if (!raised && op != Op::kSquare && op != Op::kSqrt && op != Op::kNegate) {
      return false;
    }
    const double power = raised              ? graph_.value(operands[1])
                         : op == Op::kSquare ? 2
                         : op == Op::kSqrt   ? 0.5
                                             : 1;
    factors_[k] = {operands[0], exponent * power};
    return true;
  }

  bool take_apart(Index node) {
    factors_.assign(1, {node, 1});
    std::size_t splits = 0;
    for (std::size_t k = 0; k < factors_.size(); ++k) {
      while (splits < 2 * kMostFactors && factors_.size() < kMostFactors && split(k)) ++splits;
    }
    return splits > 0;
  }

  // u for |u|, max(u, 0) and min(u, 0), which vanish with u; otherwise the node itself.
  Index vanishing_part(Index node) const {
    const std::span<const Index> operands = graph_.operands(node);
    if (!is_kink(graph_.op(node))) return node;
    const auto zero = [&](Index k) {
      return graph_.op(k) == Op::kConstant && graph_.value(k) == 0;
    };
    if (operands.size() == 1 || zero(operands[1])) return operands[0];
    return zero(operands[0]) ? operands[1] : node;
  }

  bool multiples(Index a, Index b) {
    if (a == b || forms_.first_alike(a) == forms_.first_alike(b)) return true;
    std::int64_t budget = kMostVisits;
    if (!forms_.expand(a, budget, true, first_) || !forms_.expand(b, budget, true, second_))
      return false;
    forms_.merge(first_);
    forms_.merge(second_);
    const std::optional<double> factor = ratio(first_, second_);
    return factor && same_to_rounding(first_.constant, *factor * second_.constant);
  }

  // A product that vanishes faster than u itself has the derivative zero on both sides of u = 0.
  bool smooth(Index kink) {
    const Index u = vanishing_part(kink);
    double order = 0;
    for (const auto& [base, exponent] : factors_) {
      if (graph_.degree(base) != Degree::kConstant && multiples(u, vanishing_part(base)))
        order += exponent;
    }
    return u != kink && order > 1;
  }

  void expose_factors() {
    for (const Factor& factor : factors_) {
      if (is_kink(graph_.op(factor.base)) && smooth(factor.base)) {
        expose_operands(factor.base);
      } else {
        exposed_[factor.base] = true;
      }
    }
  }

  const Graph& graph_;
  AffineForms forms_;
  std::vector<bool> exposed_;  // a kink of this node would be one of the model
  std::vector<Factor> factors_;
  AffineForm first_;
  AffineForm second_;
};

}  // namespace

Kinks find_kinks(const Formulas& formulas) {
  const Graph& graph = formulas.graph;
  for (Index node = graph.variables(); node < graph.size(); ++node) {
    if (is_kink(graph.op(node))) return Finder(formulas).find();
  }
  return {};
}

}  // namespace keel::expression
