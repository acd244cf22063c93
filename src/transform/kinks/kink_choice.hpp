// Decides how each kink of a model is rewritten, from the bounds and the parameters.
#pragma once

#include "expression/rewriting/pressure.hpp"
#include "expression/rewriting/smooth_form.hpp"
#include "model/problem.hpp"

namespace keel {

class KinkChoice {
 public:
  KinkChoice(const Problem& problem, const expression::Kinks& found);

  // Reads the bounds and the parameters again. False if list() no longer serves.
  bool update();

  const std::vector<expression::Kink>& list() const { return list_; }

  // Whether entry k of the list needs no pair.
  bool has_epigraph(Index k) const { return epigraph_[list_[k].node]; }

 private:
  void find_chains();
  void find_epigraphs();
  std::vector<Index> terms_of_chain(Index top, std::vector<bool>& absorbed) const;

  const Problem& problem_;
  const expression::Formulas& formulas_;
  const expression::Kinks& found_;
  expression::Pressures pressures_;
  std::vector<bool> link_;      // by node: a min or max that serves only another of its kind
  std::vector<bool> epigraph_;  // by node
  std::vector<Index> chains_;   // the tops of chains of such links
  std::vector<bool> flat_;      // by chain
  std::vector<expression::Kink> list_;
};

}  // namespace keel
