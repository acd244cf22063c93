#include "methods/regsqp/regsqp.hpp"

#include <array>

#include "methods/regsqp/direct.hpp"
#include "methods/regsqp/iterative.hpp"
#include "methods/regsqp/krylov/method.hpp"
#include "methods/regsqp/paper/algorithms.hpp"

namespace keel {
namespace {

constexpr Option kOptions[] = {
    choice_option("regsqp_globalization", "filter|paper",
                  "How steps are accepted. filter is Keel's own way. paper runs Algorithms 1 and 2 "
                  "of Arreckx and Orban as published, and takes only equations."),
};
constexpr const Option& kGlobalization = find_option(kOptions, "regsqp_globalization");

enum class Globalization { kFunnel, kPaper };

bool as_published(const Options& options) {
  return options.choice<Globalization>(kGlobalization) == Globalization::kPaper;
}

// The option and the bounds may change between solves, so each variant is made when it first runs.
class RegSqp final : public Method {
 public:
  explicit RegSqp(const Environment& environment) : environment_(environment) {}

  Status solve(Iterate& w, const Start& start) override {
    const Variant chosen = choose();
    std::unique_ptr<Method>& variant = variants_[chosen];
    if (!variant) {
      std::unique_ptr<Method> made;
      environment_.context.reducer.together([&] { made = kMakers[chosen](environment_); });
      variant = std::move(made);
    }
    return variant->solve(w, start);
  }

  // L-BFGS loses its pairs in a change of units.
  bool follows_rescaling() const override {
    const Offers& offers = environment_.model.offers();
    return offers.jacobian_matrix && offers.hessian_matrix &&
           !as_published(environment_.context.options);
  }

 private:
  enum Variant { kPaper, kDirect, kKrylov, kQuasiNewton, kVariants };
  static constexpr std::array kMakers{regsqp_paper::make_method, make_direct_regsqp,
                                      make_krylov_regsqp, make_iterative_regsqp};

  // With L-BFGS and equations alone, a step is one solve instead of many. Collective.
  Variant choose() const {
    const Model& model = environment_.model;
    if (as_published(environment_.context.options)) return kPaper;
    if (model.offers().jacobian_matrix) return kDirect;
    if (model.offers().hessian_products) return kKrylov;
    const Bounds& bounds = model.bounds();
    const auto finite = [](double bound) { return std::isfinite(bound); };
    const bool inequalities = bounds.row_lower != bounds.row_upper ||
                              std::ranges::any_of(bounds.lower, finite) ||
                              std::ranges::any_of(bounds.upper, finite);
    return environment_.context.reducer.any(inequalities) ? kKrylov : kQuasiNewton;
  }

  const Environment& environment_;
  std::array<std::unique_ptr<Method>, kVariants> variants_;
};

std::unique_ptr<Method> make_regsqp(const Environment& environment) {
  return std::make_unique<RegSqp>(environment);
}

const char* equations_only(const Options& options) {
  return as_published(options) ? "regsqp_globalization=paper" : nullptr;
}

}  // namespace

const MethodEntry kRegSqp = {.name = "regsqp",
                             .make = make_regsqp,
                             .options = kOptions,
                             .needs_matrix = false,
                             .interior = true,
                             .equations_only = equations_only,
                             .keeps_units = as_published};

}  // namespace keel
