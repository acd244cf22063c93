#include "methods/pdbcl/pdbcl.hpp"

#include "methods/pdbcl/bound_subproblem.hpp"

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

class PdBcl final : public Method {
 public:
  explicit PdBcl(const Environment& environment)
      : options_(environment.context.options),
        hessian_(environment.model, environment.context, Hessian::Need::kProducts),
        subproblem_(environment, hessian_),
        loops_(environment.model, environment.context, environment.monitor, hessian_, subproblem_) {
  }

  Status solve(Iterate& w, const Start& start) override {
    return loops_.solve(w, {options_[kNu], kFirstMu, kRate}, start.warm);
  }

 private:
  const Options& options_;
  Hessian hessian_;
  BoundSubproblem subproblem_;
  MultiplierMethod loops_;
};

std::unique_ptr<Method> make(const Environment& environment) {
  return std::make_unique<PdBcl>(environment);
}

}  // namespace

const MethodEntry kPdBcl{.name = "pdbcl", .make = make, .options = kOptions, .needs_matrix = false};

}  // namespace keel
