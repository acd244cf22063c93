// The ordinary objective and the constraints of a problem that has residuals too, with their part
// of the Lagrangian's Hessian. That is the user's, or else comes from differences.
#pragma once

#include "transform/fit/form.hpp"
#include "transform/fit/row_curvature.hpp"

namespace keel {

// Entries of an upper triangle that a Hessian's pattern must hold.
struct Pairs {
  std::vector<Index> rows;
  std::vector<Index> columns;

  void add(const UserPattern& hessian);
  void add(std::span<const Index> clique);
};

// A Hessian of the user's, as a part of a larger one.
class GivenHessian {
 public:
  explicit GivenHessian(const UserPattern& pattern) : user_(pattern), values_(pattern.count()) {}

  void place_in(const Pattern& upper);
  bool evaluate(const Callback<keel_hessian_fn>& callback, CallbackGate& gate, View x,
                double weight, View y);

  // Each follows evaluate(). The first also follows place_in().
  void add_to(Span out) const;
  void add_product(View v, Span out) const;

 private:
  const UserPattern& user_;
  Vector values_;
  std::vector<Index> slots_;
};

class OtherTerms {
 public:
  OtherTerms(const Problem& original, const FitForm& form, CallbackGate& gate,
             Statistics& statistics);

  void refresh(const Options& options);

  // Whether they have no curvature.
  bool flat() const {
    return given_ ? original_.hessian_pattern->count() == 0
                  : !objective_ && !curved_rows_ && !original_.hessian_product;
  }
  bool needs_steps() const { return !flat() && !given_; }

  // Only if some residual is lifted.
  RowFunction& constraints() { return constraints_->function; }

  // These add to their results.
  bool add_objective(View x, double& f);
  bool add_gradient(View x, Span g);

  void list_pairs(Pairs& pairs) const;
  void place_in(const Pattern& upper);
  bool add_hessian(View x, double weight, View y, View steps, const Pattern& upper, Span out);
  bool add_product(View x, double weight, View y, View v, View steps, Span out);

 private:
  struct Part {
    Part(const RowCallbacks& callbacks, const RowFunction::Role& role, const Problem& problem,
         CallbackGate& gate)
        : function(callbacks, role, problem, gate), curvature(function, problem.bounds, kWideRow) {}

    RowFunction function;
    RowCurvature curvature;
  };

  RowCallbacks objective_callbacks() const;
  RowCallbacks constraint_callbacks() const;
  View curved_part(View y);
  bool add_product(Part& part, View x, View u, View v, View steps, Span out);

  const Problem& original_;
  CallbackGate& gate_;
  Statistics& statistics_;
  bool curved_rows_;
  std::shared_ptr<const RowPattern> constraint_pattern_;
  std::optional<Part> objective_;
  std::optional<Part> constraints_;
  std::optional<GivenHessian> given_;
  Vector y_;
  Vector room_;
};

}  // namespace keel
