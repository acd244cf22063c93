#include "driver/plan.hpp"

#include <array>
#include <bit>

#include "core/common_options.hpp"
#include "driver/method_table.hpp"
#include "linalg/noise.hpp"
#include "model/pattern_search.hpp"

namespace keel {
namespace {

// Differences with no pattern store every entry of the Jacobian.
constexpr double kLargestDenseJacobian = 1e8;

// What is true of any rank, so that all of them come to the same plan or the same refusal.
enum Fact {
  kConstrained,
  kInequalities,
  kCrossed,
  kFreeVariable,
  kNoConstraintCallback,
  kNoGradient,
  kNoJacobianProducts,
  kNoHessianProducts,
  kNoPreconditioner,
  kSettings,  // a checksum, and minus it: their maxima are opposite only if all ranks agree
  kMinusSettings,
  kFacts
};

// Of all that ranks must share: the kinds of callback, and the options but for two.
double settings_checksum(const Problem& problem, const Options& options) {
  double sum = (problem.objective ? 1 : 0) + (problem.new_point ? 2 : 0);
  int position = 0;
  for (const OptionTable table : option_catalog()) {
    for (const Option& option : table) {
      if (&option == &option::kPrintLevel || &option == &option::kMaxWallTime) continue;
      sum += noise(std::bit_cast<std::uint64_t>(options[option]), ++position);
    }
  }
  return sum;
}

class Facts {
 public:
  Facts(const Problem& problem, const Context& context) {
    const Bounds& bounds = problem.bounds;
    for (Index j = 0; j < problem.n; ++j) {
      note(kCrossed, bounds.lower[j] > bounds.upper[j]);
      note(kFreeVariable, !problem.fixed(j));
      note(kInequalities,
           (bounds.lower[j] > -kInfinity || bounds.upper[j] < kInfinity) && !problem.fixed(j));
    }
    for (Index i = 0; i < problem.m; ++i) {
      note(kCrossed, bounds.row_lower[i] > bounds.row_upper[i]);
      note(kInequalities, bounds.row_lower[i] < bounds.row_upper[i]);
    }
    note(kConstrained, problem.m > 0);
    note(kNoConstraintCallback, !problem.constraints);
    note(kNoGradient, problem.objective && !problem.gradient);
    note(kNoJacobianProducts, !problem.jacobian_product);
    note(kNoHessianProducts, !problem.hessian_product);
    note(kNoPreconditioner, !problem.preconditioner);
    if (context.reducer.distributed())
      facts_[kSettings] = settings_checksum(problem, context.options);
    facts_[kMinusSettings] = -facts_[kSettings];
    context.reducer.max(facts_);
    if (facts_[kSettings] != -facts_[kMinusSettings]) {
      throw Error(KEEL_ERROR_STATE, "the ranks have different options or callbacks");
    }
  }

  bool operator[](Fact fact) const { return facts_[fact] > 0; }

 private:
  void note(Fact fact, bool holds) {
    if (holds) facts_[fact] = 1;
  }

  std::array<double, kFacts> facts_{};
};

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Error(KEEL_ERROR_UNSUPPORTED, text(parts...));
}

const MethodEntry* named_method(const Options& options) {
  if (options.integer(option::kMethod) == 0) return nullptr;
  return find_method(format_option(option::kMethod, options[option::kMethod]));
}

// Why this solve cannot have a Jacobian matrix, or null if it can.
const char* why_no_matrix(const Problem& problem, const Context& context, const Facts& facts) {
  if (context.reducer.distributed()) return "the problem is distributed";
  if (facts[kConstrained] && problem.jacobian_product && !problem.jacobian_pattern) {
    return "the Jacobian is given by products alone";
  }
  const auto solver = context.options.choice<option::LinearSolver>(option::kLinearSolver);
  return solver == option::LinearSolver::kIterative ? "linear_solver=iterative" : nullptr;
}

// Whether second derivatives given only as products are worth more than a factorization.
bool prefers_hessian_products(const Problem& problem, const Options& options, const Facts& facts) {
  const auto hessian = options.choice<option::Hessian>(option::kHessian);
  return !problem.hessian && problem.hessian_product &&
         (hessian == option::Hessian::kExact ||
          (hessian == option::Hessian::kAuto && !facts[kConstrained]));
}

void check_complete(const Problem& problem, const Context& context, const Facts& facts) {
  if (facts[kConstrained] && facts[kNoConstraintCallback]) {
    throw Error(KEEL_ERROR_STATE,
                "the problem has constraints, but keel_set_constraints has not "
                "been called");
  }
  if (context.reducer.distributed()) {
    if (facts[kNoGradient] || (facts[kConstrained] && facts[kNoJacobianProducts])) {
      refuse(
          "a distributed problem needs the gradient and keel_set_jacobian_products on every rank");
    }
    if (context.options.flag(option::kCheckDerivatives)) {
      refuse("check_derivatives cannot take a distributed problem; check it on a serial handle");
    }
  }
  if (!problem.jacobian_in_use() && !problem.jacobian_product &&
      (problem.found.request.jacobian || !context.options.flag(option::kFindPatterns)) &&
      static_cast<double>(problem.n) * problem.m > kLargestDenseJacobian) {
    refuse("with no pattern the Jacobian is dense, and n * m is past the limit of ",
           kLargestDenseJacobian,
           " entries; give its pattern to keel_set_jacobian, or set find_patterns=yes");
  }
}

void check_fit(const MethodEntry& method, const Facts& facts, const char* no_matrix) {
  if (no_matrix != nullptr && method.needs_matrix) {
    refuse("method=", method.name, " factors matrices, but ", no_matrix,
           "; method=regsqp works from products");
  }
  if (facts[kInequalities] && !method.takes_inequalities) {
    refuse("method=", method.name,
           " takes only equations and free or fixed variables; method=regsqp takes bounds and "
           "inequalities");
  }
}

void check_variant(const MethodEntry& method, const Options& options, const Facts& facts) {
  if (method.equations_only == nullptr || !facts[kInequalities]) return;
  if (const char* setting = method.equations_only(options)) {
    refuse(setting,
           " takes only equations and free or fixed variables; without it, method=", method.name,
           " takes bounds and inequalities");
  }
}

void check_exact_hessian(const Plan& plan) {
  if (!plan.offers.hessian_products) {
    refuse(
        "hessian=exact, but the model has no second derivatives; give them, or use hessian=auto");
  }
  const MethodEntry& method = plan.first();
  const bool factors = method.needs_matrix || (method.interior && plan.offers.jacobian_matrix);
  if (factors && !plan.offers.hessian_matrix) {
    refuse("with hessian=exact, method=", method.name,
           " needs matrices to factor; method=regsqp with linear_solver=iterative works from "
           "Hessian products");
  }
}

// The method for a cold start, and for method=auto the one that follows it if it fails.
struct Choice {
  const MethodEntry* first;
  const char* reason;
  const MethodEntry* second = nullptr;
  bool second_when_warm = false;
};

Choice choose_methods(const Facts& facts, bool jacobian_matrix, bool hessian_products) {
  if (!jacobian_matrix)
    return {find_method("regsqp"), "it takes the fewest products", find_method("pdbcl")};
  if (hessian_products) {
    const char* const reason = "it can use Hessian products beside a stored Jacobian";
    if (facts[kInequalities]) return {find_method("pdbcl"), reason};
    return {find_method("fletcher"), reason, find_method("pdbcl")};
  }
  return {find_method("regsqp"), "it is the most dependable from a cold start",
          find_method("pdsqp"), true};
}

// A warm attempt that fails is followed by all the attempts of a cold solve, so it cannot end
// worse.
void schedule(const Choice& choice, const Options& options, bool warm, Plan& plan) {
  using enum Attempt::From;
  const auto& [first, reason, second, second_when_warm] = choice;
  const bool published = first->keeps_units != nullptr && first->keeps_units(options);
  const bool scaled =
      !published && options.choice<option::Scaling>(option::kScaling) == option::Scaling::kAuto;

  // From products alone the sizes are rough, and L-BFGS would take long to unlearn wrong ones.
  const Offers& offers = plan.offers;
  const bool own_units =
      published || !(offers.jacobian_matrix || offers.hessian_products || offers.preconditioner);
  const char* const failed = "the last attempt failed";
  if (warm) {
    const char* const why = "an active-set method makes the most of a warm start";
    plan.add(
        {second_when_warm ? second : first, kWarm, second_when_warm ? why : reason, own_units});
  }
  plan.add({.method = first,
            .reason = warm ? failed : reason,
            .own_units = own_units,
            .patient = second == nullptr && !scaled});
  if (second != nullptr) plan.add({second, kBest, failed});
  if (scaled) {
    const char* const why =
        own_units ? "other units may suit it better" : "the model's own units may suit it better";
    plan.add({first, kCold, why, !own_units, /*fallback=*/true});
  }
  if (second != nullptr)
    plan.add({second, kCold, failed, own_units, /*fallback=*/true, /*limited=*/true});
  for (int count = 0; count < kScatteredAttempts; ++count) {
    plan.add({first, kScattered, "a solution may lie elsewhere", own_units, /*fallback=*/true,
              /*limited=*/true});
  }
  plan.add({.method = first, .from = kBest, .reason = "an attempt was cut short", .patient = true});
}

}  // namespace

Plan Plan::cold_attempt() const {
  Plan single = *this;
  single.check_derivatives = false;
  single.count_ = 0;
  single.add(*std::ranges::find(attempts(), Attempt::From::kCold, &Attempt::from));
  return single;
}

Plan make_plan(const Problem& problem, const Context& context, bool warm) {
  const Options& options = context.options;
  const Facts facts(problem, context);
  check_complete(problem, context, facts);

  const char* const no_matrix = why_no_matrix(problem, context, facts);
  if (no_matrix != nullptr && options.choice<option::LinearSolver>(option::kLinearSolver) ==
                                  option::LinearSolver::kDirect) {
    refuse("linear_solver=direct needs a Jacobian matrix, but ", no_matrix,
           "; use linear_solver=iterative");
  }
  const auto hessian = options.choice<option::Hessian>(option::kHessian);
  const bool exact = hessian != option::Hessian::kLbfgs;
  if (no_matrix != nullptr && hessian == option::Hessian::kDifferences) {
    refuse("hessian=differences needs a Jacobian matrix, but ", no_matrix, "; use hessian=auto");
  }

  Plan plan;
  plan.constrained = facts[kConstrained];
  plan.crossed = facts[kCrossed];
  plan.check_derivatives = options.flag(option::kCheckDerivatives);
  plan.all_fixed = !facts[kFreeVariable];
  plan.patterns = pattern_request(problem, no_matrix == nullptr, options);
  plan.offers.jacobian_matrix = no_matrix == nullptr;
  plan.offers.hessian_differences = problem.found.hessian &&
                                    problem.found.request == plan.patterns &&
                                    plan.patterns.hessian != PatternRequest::Hessian::kNonzeros;
  plan.offers.hessian_matrix = plan.offers.hessian_differences ||
                               (exact && problem.hessian && !context.reducer.distributed());
  plan.offers.hessian_products =
      plan.offers.hessian_matrix || (exact && !facts[kNoHessianProducts]);
  plan.offers.preconditioner = facts[kConstrained] && !facts[kNoPreconditioner];
  plan.offers.differences = problem.differenced();

  const MethodEntry* const named = named_method(options);
  if (named != nullptr) check_fit(*named, facts, no_matrix);
  const bool only_a_fit = problem.fit != nullptr && !plan.constrained &&
                          plan.offers.jacobian_matrix && plan.offers.hessian_matrix;
  if (named == find_method("lm") && !only_a_fit) {
    refuse(
        "method=lm takes only residuals with a stored Jacobian, and bounds, and not hessian=lbfgs; "
        "method=regsqp takes everything");
  }
  const Choice choice = named != nullptr ? Choice{named, "it was asked for"}
                        : only_a_fit
                            ? Choice{find_method("lm"), "the problem is a fit with no constraints",
                                     find_method("regsqp")}
                            : choose_methods(facts, plan.offers.jacobian_matrix,
                                             prefers_hessian_products(problem, options, facts));
  check_variant(*choice.first, options, facts);
  schedule(choice, options, warm, plan);
  if (hessian == option::Hessian::kExact) check_exact_hessian(plan);
  return plan;
}

}  // namespace keel
