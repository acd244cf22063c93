#include "settings.hpp"

#include <algorithm>
#include <limits>

#include "core/option_words.hpp"
#include "option_store.hpp"

namespace keel::ipopt {
namespace {

// The ranges of Keel's options. Ipopt's are wider.
constexpr double kTightestTolerance = 1e-16;
constexpr double kLoosestTolerance = 0.1;
constexpr int kMostIterations = 2000000000;
constexpr double kLongestDifferenceStep = 0.5;
constexpr int kMostPairs = 200;

class Reader {
 public:
  explicit Reader(const Ipopt::OptionsList& options) : entries_(options.KeelEntries()) {}

  bool given(const char* name) const { return entries_.contains(name); }
  std::string_view word(const char* name) const {
    const auto entry = entries_.find(name);
    if (entry != entries_.end()) return entry->second.value;
    return lookup_ipopt_option(name)->initial;
  }
  bool yes(const char* name) const { return word(name) == "yes"; }
  double number(const char* name) const { return read_number(word(name)).value_or(0); }
  int integer(const char* name) const { return static_cast<int>(number(name)); }

  // Keel has one tolerance for all measures, so the tightest of Ipopt's four applies.
  std::string tolerance(const std::string& prefix) const {
    double tightest = kLoosestTolerance;
    for (const char* name : {"tol", "constr_viol_tol", "dual_inf_tol", "compl_inf_tol"}) {
      tightest = std::min(tightest, number((prefix + name).c_str()));
    }
    return exact_text(std::max(tightest, kTightestTolerance));
  }

 private:
  const Ipopt::OptionsList::Entries& entries_;
};

}  // namespace

Settings::Settings(const Ipopt::OptionsList& options) {
  const Reader read(options);
  lower_infinity = read.number("nlp_lower_bound_inf");
  upper_infinity = read.number("nlp_upper_bound_inf");
  objective_scale = read.number("obj_scaling_factor");
  diverging_x = read.given("diverging_iterates_tol") ? read.number("diverging_iterates_tol")
                                                     : std::numeric_limits<double>::infinity();
  user_scaling = read.word("nlp_scaling_method") == "user-scaling";
  warm_start = read.yes("warm_start_init_point");
  has_gradient = read.word("gradient_approximation") == "exact";
  has_jacobian = read.word("jacobian_approximation") == "exact";
  linear_equations = read.yes("jac_c_constant");
  linear_inequalities = read.yes("jac_d_constant");
  derivative_test = read.word("derivative_test") != "none" && !read.given("keel.check_derivatives");
  limit_is_cpu_time = read.number("max_cpu_time") < read.number("max_wall_time");
  finalize = !read.yes("skip_finalize_solution_call");
  print_iterations = read.integer("print_frequency_iter");
  print_seconds = read.number("print_frequency_time");

  const bool unscaled = user_scaling || read.word("nlp_scaling_method") == "none";
  keel = {
      {"tol", read.tolerance("")},
      {"acceptable_tol", read.integer("acceptable_iter") > 0 ? read.tolerance("acceptable_") : "0"},
      {"max_iter", std::to_string(std::min(read.integer("max_iter"), kMostIterations))},
      {"max_wall_time",
       std::string(read.word(limit_is_cpu_time ? "max_cpu_time" : "max_wall_time"))},
      {"hessian", read.word("hessian_approximation") == "exact" ? "auto" : "lbfgs"},
      {"scaling", unscaled ? "none" : "auto"},
      {"warm_start", warm_start ? "yes" : "no"},
      {"check_derivatives", derivative_test ? "yes" : "no"},
  };
  if (read.given("findiff_perturbation")) {
    keel["difference_step"] =
        exact_text(std::min(read.number("findiff_perturbation"), kLongestDifferenceStep));
  }
  if (read.given("limited_memory_max_history")) {
    const int pairs = std::clamp(read.integer("limited_memory_max_history"), 1, kMostPairs);
    keel["lbfgs_memory"] = std::to_string(pairs);
  }
  for (const auto& [name, entry] : options.KeelEntries()) {
    if (name.starts_with(kKeelPrefix)) keel[name.substr(kKeelPrefix.size())] = entry.value;
  }
  has_hessian = keel["hessian"] != "lbfgs" && keel["hessian"] != "differences";
}

}  // namespace keel::ipopt
