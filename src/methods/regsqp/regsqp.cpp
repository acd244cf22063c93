#include "methods/regsqp/regsqp.hpp"

#include <array>

#include "methods/regsqp/direct.hpp"
#include "methods/regsqp/iterative.hpp"
#include "methods/regsqp/paper/algorithms.hpp"

namespace keel {
namespace {

constexpr Option kOptions[] = {
    choice_option("regsqp_globalization", "filter|paper",
                  "How steps are accepted. filter is Keel's own way. paper runs Algorithms 1 and 2 "
                  "of Arreckx and Orban as published, and takes only equations."),
};
constexpr const Option& kGlobalization = find_option(kOptions, "regsqp_globalization");

enum class Globalization { kFilter, kPaper };

bool as_published(const Options& options) {
  return options.choice<Globalization>(kGlobalization) == Globalization::kPaper;
}

// The option may change between solves, so each variant is made when it first runs.
class RegSqp final : public Method {
 public:
  explicit RegSqp(const Environment& environment) : environment_(environment) {}

  Status solve(Iterate& w, const Start& start) override {
    const bool paper = as_published(environment_.context.options);
    std::unique_ptr<Method>& variant = variants_[paper ? 1 : 0];
    if (!variant) {
      std::unique_ptr<Method> made;
      environment_.context.reducer.together([&] { made = make(paper); });
      variant = std::move(made);
    }
    last_ = variant.get();
    return last_->solve(w, start);
  }

  // L-BFGS loses its pairs in a change of units.
  bool follows_rescaling() const override {
    const Offers& offers = environment_.model.offers();
    return offers.jacobian_matrix && offers.hessian_matrix &&
           !as_published(environment_.context.options);
  }

  bool ended_convex() const override { return last_ != nullptr && last_->ended_convex(); }

 private:
  std::unique_ptr<Method> make(bool paper) const {
    if (paper) return regsqp_paper::make_method(environment_);
    return environment_.model.offers().jacobian_matrix ? make_direct_regsqp(environment_)
                                                       : make_iterative_regsqp(environment_);
  }

  const Environment& environment_;
  std::array<std::unique_ptr<Method>, 2> variants_;
  Method* last_ = nullptr;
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
