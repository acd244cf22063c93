// How the residuals of a problem enter the matrix that the methods factor.
#pragma once

#include "core/option.hpp"
#include "model/problem.hpp"

namespace keel {

struct FitForm {
  enum class Curvature { kMatrix, kProducts, kNone };

  // `augmented` overrides the option fit_system. Throws an Error if the problem is refused.
  FitForm(const Problem& problem, const Options& options, bool augmented = false);

  // A residual that is *lifted* becomes a variable t and the constraint r(x) - t = 0. Its row of A
  // then stands in the KKT matrix as it is, which makes that the augmented system.
  bool lifts(const RowBlocks::Block& block) const { return lifts_all || block.width() > widest; }

  bool operator==(const FitForm&) const = default;

  Curvature curvature = Curvature::kMatrix;
  Index widest = std::numeric_limits<Index>::max();  // of the rows whose pairs the Hessian holds
  bool lifts_all = false;
  Index lifted = 0;  // residuals

  // Whether the user gave the Hessian of the objective and the constraints, as a matrix.
  bool given_hessian = false;
  bool given_residual_hessian = false;

  bool one_norm = false;  // see transform/kinks/one_norm.hpp

 private:
  void lift_for_one_norm(const Problem& problem, const Options& options);
};

}  // namespace keel
