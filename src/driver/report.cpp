#include "driver/report.hpp"

#include <array>
#include <numeric>

#include "core/common_options.hpp"
#include "model/user_model.hpp"

namespace keel {
namespace {

constexpr Index kConstraintsNamed = 3;
constexpr std::size_t kUsualMessage = 256;

// "1 equation", "2 equations"
std::string counted(std::int64_t count, const char* one, const char* many) {
  return text(count, " ", count == 1 ? one : many);
}

// The parts of the problem that the log's opening counts.
enum Part {
  kVariables,
  kFixed,
  kLowerBounds,  // finite ones, of variables that are not fixed
  kUpperBounds,
  kEquations,
  kInequalities,
  kFreeRows,  // constraints with no finite bound
  kParts
};

// Sums over all ranks. Collective.
std::array<double, kParts> count_parts(const Problem& problem, const Reducer& reducer) {
  const Bounds& bounds = problem.bounds;
  std::array<double, kParts> counts{};
  counts[kVariables] = problem.n;
  for (Index j = 0; j < problem.n; ++j) {
    if (problem.fixed(j)) {
      ++counts[kFixed];
      continue;
    }
    if (bounds.lower[j] > -kInfinity) ++counts[kLowerBounds];
    if (bounds.upper[j] < kInfinity) ++counts[kUpperBounds];
  }
  for (Index i = 0; i < problem.m; ++i) {
    const bool bounded = bounds.row_lower[i] > -kInfinity || bounds.row_upper[i] < kInfinity;
    const bool equation = bounds.row_lower[i] == bounds.row_upper[i];
    ++counts[equation ? kEquations : bounded ? kInequalities : kFreeRows];
  }
  reducer.sum(counts);
  return counts;
}

std::string describe_parts(const std::array<double, kParts>& counts) {
  const auto part = [&](Part which, const char* one, const char* many) {
    return counted(static_cast<std::int64_t>(counts[which]), one, many);
  };
  std::string out = part(kVariables, "variable", "variables");
  if (counts[kFixed] > 0) out += text(" (", part(kFixed, "is fixed", "are fixed"), ")");
  out += text(", ", part(kEquations, "equation", "equations"), ", ",
              part(kInequalities, "inequality", "inequalities"), ", ");
  if (counts[kFreeRows] > 0) out += part(kFreeRows, "free row", "free rows") + ", ";
  return text(out, part(kLowerBounds, "lower bound", "lower bounds"), ", ",
              part(kUpperBounds, "upper bound", "upper bounds"), ".");
}

std::string describe_jacobian(const Problem& problem, const Offers& offers) {
  if (!offers.jacobian_matrix) return "products";
  return counted(problem.jacobian_in_use() ? problem.jacobian_in_use()->pattern.nonzeros()
                                           : std::int64_t{problem.n} * problem.m,
                 "nonzero", "nonzeros");
}

// Counts the entries that the user gave, and not the diagonal that Keel adds to the pattern.
std::string describe_hessian(const Problem& problem, const Offers& offers) {
  if (!offers.hessian_matrix) return offers.hessian_products ? "products" : "L-BFGS";
  const UserPattern& user = *problem.hessian_in_use();
  if (offers.hessian_differences) {
    return counted(user.pattern.nonzeros(), "entry", "entries") +
           " in one triangle, by differences";
  }
  std::vector<bool> given(user.pattern.nonzeros(), user.in_order);
  for (const Index slot : user.slots) {
    if (slot >= 0) given[slot] = true;
  }
  return counted(std::count(given.begin(), given.end(), true), "nonzero", "nonzeros") +
         " in one triangle";
}

// "constraint a by 2, constraint b by 0.1"
std::string worst_constraints(const Problem& problem, View c) {
  const Bounds& bounds = problem.bounds;
  const auto outside = [&](Index i) {
    return std::abs(c[i] - project(c[i], bounds.row_lower[i], bounds.row_upper[i]));
  };
  std::vector<Index> order(problem.m);
  std::iota(order.begin(), order.end(), 0);
  const Index count = std::min(kConstraintsNamed, problem.m);
  std::partial_sort(order.begin(), order.begin() + count, order.end(), [&](Index a, Index b) {
    return outside(a) > outside(b) || (outside(a) == outside(b) && a < b);
  });

  // Next to the worst, a violation this much smaller is only what the solver left over.
  constexpr double kNegligible = 1e-6;
  std::string out;
  for (Index k = 0; k < count && outside(order[k]) > kNegligible * outside(order[0]); ++k) {
    out += text(k > 0 ? ", " : "", problem.constraint_label(order[k]), " by ",
                number_text(outside(order[k]), 3));
  }
  return out.empty() ? "none on this rank" : out;
}

std::string describe_failure(const Inequality& test) {
  return text(test.name, " is ", number_text(test.value, 2), ", above its limit of ",
              number_text(test.limit, 2));
}

std::string about_best(const Ending& ending) {
  const Record* best = ending.monitor.best();
  if (best == nullptr) return "No point was evaluated.";
  if (ending.monitor.feasible(best->measures)) {
    return text("The best point is feasible, with stationarity ",
                number_text(best->measures.stationarity, 2), ".");
  }
  return text("The best point is not feasible (most violated, in absolute terms: ",
              worst_constraints(ending.problem, ending.monitor.best()->point.c), ").");
}

// Whether the best point is feasible and far out, and f has fallen by many times its first size.
bool running_away(const Monitor& monitor) {
  if (monitor.best() == nullptr) return false;
  const Measures& best = monitor.best()->measures;
  const double fall = monitor.first_objective() - best.objective;
  return monitor.feasible(best) && best.reach > kFarOut &&
         fall > kFarOut * std::abs(monitor.first_objective());
}

// With no free variable, advice about starts, derivatives or methods would not help. Returns "" for
// an ending that reads as usual.
std::string describe_all_fixed(const Ending& ending) {
  switch (ending.status) {
    case Status::kAcceptable:
      return text(
          "Acceptable: no variable is free, and the constraints hold nearly, but not to tol=",
          ending.context.options[option::kTol], ". Check the fixed values, or raise tol.");
    case Status::kInfeasible:
      return text(
          "Infeasible: no variable is free, and the constraints do not hold (most violated, in "
          "absolute terms: ",
          worst_constraints(ending.problem, ending.monitor.best()->point.c),
          "). Check the fixed values, and the bounds of these constraints.");
    case Status::kEvaluationFailed:
      return text("Evaluation failed: ", ending.fault.describe(ending.problem),
                  ", and no variable is free. Check the fixed values.");
    default:
      return "";
  }
}

std::string describe_infeasible(const Ending& ending) {
  const bool linear =
      ending.only_linear_rows || length(ending.problem.linear_rows) == ending.problem.m;
  return text(
      ending.only_linear_rows
          ? "Infeasible: the linear constraints conflict, and x minimizes their violation. "
          : "Infeasible: x is a local minimizer of the violation. ",
      ending.conflict, ending.conflict.empty() ? "" : " ", "Most violated, in absolute terms: ",
      worst_constraints(ending.problem, ending.monitor.best()->point.c),
      ". The largest violation relative to max(1, |bound|) is ",
      number_text(ending.monitor.best()->measures.violation, 3),
      ". Check these constraints and their bounds", linear ? "." : ", or try another start.");
}

// What noise was found, and if the verdict has weighed it, what it allows.
std::string describe_noise(const Ending& ending) {
  const Noise& noise = *ending.noise;
  const bool declared = ending.context.options[option::kFunctionPrecision] > 0;
  std::string out = declared ? " By function_precision, the noise is " : " The measured noise is ";
  out += text(number_text(noise.objective, 2), " in the objective");
  if (const auto worst = std::ranges::max_element(noise.rows); worst != noise.rows.end()) {
    out +=
        text(", and at most ", number_text(*worst, 2), " in a constraint (",
             ending.problem.constraint_label(static_cast<Index>(worst - noise.rows.begin())), ")");
  }
  const NoisyVerdict& allowed = ending.monitor.verdict().noisy;
  if (allowed.error() == 0) return out + ".";
  return text(out, ". That allows a violation of about ", number_text(allowed.violation, 1),
              " and a stationarity of about ", number_text(allowed.stationarity, 1),
              ". For more, tighten the tolerances inside the model.");
}

std::string describe_ending(const Ending& ending) {
  const Options& options = ending.context.options;
  const char* const go_on = ", or solve again with warm_start=yes to go on from here.";
  switch (ending.status) {
    case Status::kAcceptable:
      if (ending.noise != nullptr && ending.monitor.verdict().noisy.holds) {
        return "Acceptable: x is optimal as far as the noise of the model lets it be told.";
      }
      if (ending.monitor.verdict().rounded) {
        return text("Acceptable: the solution is accurate, but rounding keeps it from tol: ",
                    describe_failure(ending.monitor.verdict().test),
                    ". To meet tol, write the model in smaller units, or count its variables from "
                    "a nearer origin.");
      }
      return text("Acceptable: acceptable_tol is met, but not tol: ",
                  describe_failure(ending.monitor.verdict().test),
                  ". For more, try exact derivatives or better scaling; or raise tol.");
    case Status::kUnbounded:
      return text(
          "Unbounded: from the feasible point x, the objective falls through feasible points until "
          "it passes ",
          options[option::kUnboundedObjective],
          " or the limits of the arithmetic. Check its sign, and look for a missing bound.");
    case Status::kIterationLimit:
      if (ending.derivatives_agree && options.integer(option::kMaxIter) == 0) {
        return "The derivative check passed. No iteration was taken, because max_iter=0.";
      }
      return text("Iteration limit: max_iter=", options.integer(option::kMaxIter), " was reached. ",
                  about_best(ending),
                  running_away(ending.monitor)
                      ? " The objective is falling while x runs far from its start, so the problem "
                        "may be unbounded. Look for a missing bound on the largest entries of x"
                      : " Try a higher max_iter",
                  go_on);
    case Status::kTimeLimit:
      return text("Time limit: max_wall_time=", options[option::kMaxWallTime], " was reached. ",
                  about_best(ending), " Try a higher max_wall_time", go_on);
    case Status::kStopped:
      if (ending.context.stopping()) {
        return text("Stopped: a stop was requested. ", about_best(ending), " Keep it", go_on);
      }
      return text("Stopped: a callback asked to stop. ", about_best(ending),
                  " Check what the callbacks return", go_on);
    case Status::kEvaluationFailed:
      return text("Evaluation failed: ", ending.fault.describe(ending.problem),
                  ", and no usable point was found nearby. ", ending.finding,
                  ending.finding.empty() ? "" : " ", about_best(ending),
                  " Try bounds that keep x where the model is defined, or another start.");
    default:
      if (!ending.finding.empty())
        return text("Stalled. ", ending.finding, " ", about_best(ending));
      return text("Stalled: no further progress could be made. ", about_best(ending),
                  " Try check_derivatives=yes, better scaling, another start or another method.");
  }
}

}  // namespace

void log_opening(const Problem& problem, const Plan& plan, const Context& context) {
  // The ranks may differ in print_level, so all of them take part in the count.
  const Log& log = context.log;
  if (!log.shows(KEEL_LOG_ITERATIONS) && !context.reducer.distributed()) return;
  const std::array<double, kParts> counts = count_parts(problem, context.reducer);
  if (!log.shows(KEEL_LOG_ITERATIONS)) return;

  log.write(KEEL_LOG_ITERATIONS, "Keel ", KEEL_VERSION_MAJOR, ".", KEEL_VERSION_MINOR, ".",
            KEEL_VERSION_PATCH, ": ", describe_parts(counts));
  log.write(
      KEEL_LOG_ITERATIONS,
      plan.constrained ? text("Jacobian: ", describe_jacobian(problem, plan.offers), ". ") : "",
      "Hessian: ", problem.fit != nullptr ? problem.fit->hessian_words() : "",
      describe_hessian(problem, plan.offers), ".",
      problem.differenced() ? " Missing first derivatives are taken by differences." : "");
}

void log_summary(const std::string& message, const Context& context) {
  const Log& log = context.log;
  if (!log.shows(KEEL_LOG_SUMMARY)) return;
  const Statistics& figures = context.statistics;
  log.write(KEEL_LOG_SUMMARY, message);
  log.write(KEEL_LOG_SUMMARY, "objective ", number_text(figures.objective, 12), ", violation ",
            number_text(figures.violation, 2), ", stationarity ",
            number_text(figures.stationarity, 2));
  log.write(KEEL_LOG_SUMMARY, counted(figures.iterations, "iteration", "iterations"), ", ",
            counted(figures.objective_evals, "objective evaluation", "objective evaluations"), ", ",
            counted(figures.factorizations, "factorization", "factorizations"), ", ",
            number_text(figures.solve_seconds, 3), " s (", number_text(figures.callback_seconds, 3),
            " s in callbacks)");
  std::string kernels;
  for (int k = 0; k < kKernelCount; ++k) {
    const std::int64_t count = context.factorizations_by_kernel[k];
    if (count == 0) continue;
    kernels += text(kernels.empty() ? "" : ", ", count, " by ", kernel_name(Kernel(k)));
  }
  if (!kernels.empty()) log.write(KEEL_LOG_SUMMARY, "factorizations: ", kernels);
}

std::string crossed_bounds_message(const Problem& problem) {
  const auto crossed = [](const std::string& what, double lower, double upper) {
    return text("Infeasible: the lower bound of ", what, ", ", number_text(lower, 15),
                ", is above its upper bound, ", number_text(upper, 15), ". Check these bounds.");
  };
  const Bounds& bounds = problem.bounds;
  for (Index j = 0; j < problem.n; ++j) {
    if (bounds.lower[j] <= bounds.upper[j]) continue;
    return crossed(problem.variable_label(j), bounds.lower[j], bounds.upper[j]);
  }
  for (Index i = 0; i < problem.m; ++i) {
    if (bounds.row_lower[i] <= bounds.row_upper[i]) continue;
    return crossed(problem.constraint_label(i), bounds.row_lower[i], bounds.row_upper[i]);
  }
  return "Infeasible: a lower bound is above its upper bound on another rank. Check its message.";
}

void write_ending(const Ending& ending, std::string& message) {
  if (ending.status == Status::kSolved) {
    // In place, so that solving again allocates nothing.
    const Inequality& test = ending.monitor.verdict().test;
    message.reserve(kUsualMessage);
    message.assign("Solved: violation and stationarity are within tol, and ").append(test.name);
    message.append(" is ").append(number_text(test.value, 2));
    message.append(", within its limit of ").append(number_text(test.limit, 2)).append(".");
  } else if (ending.status == Status::kInfeasible && !ending.all_fixed) {
    message = describe_infeasible(ending);
  } else {
    message = ending.all_fixed ? describe_all_fixed(ending) : "";
    if (message.empty()) message = describe_ending(ending);
    if (!ending.conflict.empty()) message += " " + ending.conflict;
  }
  if (ending.noise != nullptr && ending.status != Status::kSolved)
    message += describe_noise(ending);
  if (ending.context.slow_products > 0 && ending.status != Status::kSolved) {
    message += text(" One iteration took over ", ending.context.slow_products,
                    " Jacobian products. ", preconditioner_advice(ending.problem));
  }
  if (ending.context.hessian_undefined) {
    message += ending.context.hessian_defined
                   ? " The Hessian was undefined at some points, where L-BFGS stood in for it."
                   : " The Hessian was undefined at every iterate, so it was never usable, and "
                     "L-BFGS stood in for it.";
  }
}

}  // namespace keel
