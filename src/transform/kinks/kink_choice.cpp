#include "transform/kinks/kink_choice.hpp"

namespace keel {

using expression::Graph;
using expression::Op;

KinkChoice::KinkChoice(const Problem& problem, const expression::Kinks& found)
    : problem_(problem),
      formulas_(*problem.formulas.model),
      found_(found),
      pressures_(formulas_.graph),
      link_(formulas_.graph.size()),
      epigraph_(formulas_.graph.size()) {
  find_chains();
  find_epigraphs();
  std::vector<bool> absorbed(link_.size());
  std::vector<std::vector<Index>> terms;
  for (const Index top : chains_) {
    flat_.push_back(epigraph_[top]);
    terms.push_back(epigraph_[top] ? terms_of_chain(top, absorbed) : std::vector<Index>());
  }
  for (Index k = 0, chain = 0; k < length(found.nodes); ++k) {
    const Index node = found.nodes[k];
    if (found.first_alike[k] != node || absorbed[node]) continue;
    expression::Kink& kink = list_.emplace_back();
    kink.node = node;
    if (chain == length(chains_) || chains_[chain] != node) continue;
    kink.flat = flat_[chain];
    kink.terms = std::move(terms[chain++]);
  }
}

void KinkChoice::find_chains() {
  const Graph& graph = formulas_.graph;
  std::vector<Index> uses(graph.size());
  for (const Index root : formulas_.roots()) ++uses[root];
  for (Index node = graph.variables(); node < graph.size(); ++node) {
    for (const Index operand : graph.operands(node)) uses[operand] = std::min(2, uses[operand] + 1);
  }
  std::vector<bool> alone(graph.size());  // a kink that no other is written like
  for (Index k = 0; k < length(found_.nodes); ++k)
    alone[found_.first_alike[k]] = found_.first_alike[k] == found_.nodes[k];
  for (Index k = 0; k < length(found_.nodes); ++k) {
    const Index node = found_.nodes[k];
    if (found_.first_alike[k] != node || graph.op(node) == Op::kAbs) continue;
    bool linked = false;
    for (const Index operand : graph.operands(node)) {
      if (!alone[operand] || uses[operand] > 1 || graph.op(operand) != graph.op(node)) continue;
      link_[operand] = linked = true;
    }
    if (linked) chains_.push_back(node);
  }
  std::erase_if(chains_, [this](Index node) { return link_[node]; });
}

std::vector<Index> KinkChoice::terms_of_chain(Index top, std::vector<bool>& absorbed) const {
  std::vector<Index> terms;
  std::vector<Index> links{top};
  for (std::size_t k = 0; k < links.size(); ++k) {
    for (const Index operand : formulas_.graph.operands(links[k])) {
      (link_[operand] ? links : terms).push_back(operand);
      absorbed[operand] = link_[operand];
    }
  }
  return terms;
}

void KinkChoice::find_epigraphs() {
  using expression::kDown;
  using expression::kUp;
  const Bounds& bounds = problem_.bounds;
  pressures_.begin(bounds.lower, bounds.upper);
  if (formulas_.objective != expression::kNone) pressures_.press(formulas_.objective, kDown);
  for (Index i = 0; i < length(formulas_.constraints); ++i) {
    if (bounds.row_upper[i] < kInfinity) pressures_.press(formulas_.constraints[i], kDown);
    if (bounds.row_lower[i] > -kInfinity) pressures_.press(formulas_.constraints[i], kUp);
  }
  for (const DeclaredPair& pair : problem_.pairs) {
    if (pair.partner_is_row && !formulas_.constraints.empty())
      pressures_.press(formulas_.constraints[pair.partner], expression::kBothWays);
  }
  pressures_.spread();

  // The first of those written alike comes first, and must suit them all.
  for (Index k = 0; k < length(found_.nodes); ++k) {
    const Index node = found_.nodes[k];
    const Index first = found_.first_alike[k];
    const bool suits = pressures_[node] == (formulas_.graph.op(node) == Op::kMin ? kUp : kDown);
    epigraph_[first] = suits && (first == node || epigraph_[first]);
  }
}

bool KinkChoice::update() {
  find_epigraphs();
  return std::ranges::equal(chains_, flat_, {},
                            [this](Index top) -> bool { return epigraph_[top]; });
}

}  // namespace keel
