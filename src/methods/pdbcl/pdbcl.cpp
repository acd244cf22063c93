#include "methods/pdbcl/pdbcl.hpp"

#include "methods/pdbcl/bound_subproblem.hpp"
#include "methods/primal_dual_method.hpp"

namespace keel {
namespace {

constexpr Option kOptions[] = {
    real_option("pdbcl_nu", 1, 0, 1e6,
                "The weight nu of the dual term in pdbcl's merit function. 0 gives the "
                "Hestenes-Powell augmented Lagrangian."),
};
constexpr const Option& kNu = find_option(kOptions, "pdbcl_nu");

// LANCELOT asks the violation to fall by 0.1^0.9 at its first mu of 0.1.
constexpr double kFirstMu = 1e-2;
constexpr double kRate = 0.125;

std::unique_ptr<Method> make(const Environment& environment) {
  using Made = PrimalDualMethod<BoundSubproblem>;
  return std::make_unique<Made>(environment,
                                Made::Recipe{Hessian::Need::kProducts, kNu, kFirstMu, kRate});
}

}  // namespace

const MethodEntry kPdBcl{.name = "pdbcl", .make = make, .options = kOptions, .needs_matrix = false};

}  // namespace keel
