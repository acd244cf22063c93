#include "methods/pdlcl/pdlcl.hpp"

#include "methods/pdlcl/elastic_subproblem.hpp"
#include "methods/primal_dual_method.hpp"

namespace keel {
namespace {

constexpr Option kOptions[] = {
    real_option("pdlcl_nu", 1, 0, 1e6,
                "The weight nu of the dual term in pdlcl's merit function. 0 gives the "
                "Hestenes-Powell augmented Lagrangian."),
};
constexpr const Option& kNu = find_option(kOptions, "pdlcl_nu");

// The linearized constraints do most of the work. The penalty only charges for c's departure from
// them, which confines a subproblem's steps to about mu^(1/3): so mu is kept large.
constexpr double kFirstMu = 1;
constexpr double kRate = 0.9;

std::unique_ptr<Method> make(const Environment& environment) {
  using Made = PrimalDualMethod<ElasticSubproblem>;
  return std::make_unique<Made>(environment,
                                Made::Recipe{Hessian::Need::kMatrix, kNu, kFirstMu, kRate, true});
}

}  // namespace

const MethodEntry kPdLcl{.name = "pdlcl", .make = make, .options = kOptions};

}  // namespace keel
