#include "methods/pdlcl/pdlcl.hpp"

#include "methods/pdlcl/elastic_subproblem.hpp"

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

class PdLcl final : public Method {
 public:
  explicit PdLcl(const Environment& environment)
      : options_(environment.context.options),
        hessian_(environment.model, environment.context, Hessian::Need::kMatrix),
        subproblem_(environment.model, environment.context, hessian_),
        loops_(environment.model, environment.context, environment.monitor, hessian_, subproblem_) {
  }

  Status solve(Iterate& w, const Start& start) override {
    return loops_.solve(w, {options_[kNu], kFirstMu, kRate}, start.warm);
  }

 private:
  const Options& options_;
  Hessian hessian_;
  ElasticSubproblem subproblem_;
  MultiplierMethod loops_;
};

std::unique_ptr<Method> make(const Environment& environment) {
  return std::make_unique<PdLcl>(environment);
}

}  // namespace

const MethodEntry kPdLcl{.name = "pdlcl", .make = make, .options = kOptions};

}  // namespace keel
