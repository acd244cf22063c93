#include "analysis/report/report.hpp"

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "analysis/report/html.hpp"
#include "analysis/report/plots.hpp"
#include "analysis/report/row_tables.hpp"

namespace keel {
namespace {

using html::element;
using html::Texts;

// These keep the page small whatever the size of the problem.
constexpr Index kBoundsListed = 40;
constexpr Index kGroupsListed = 20;
constexpr Index kTermsListed = 12;

// "Iteration limit"
std::string ending_title(Status status) {
  std::string title = status_name(static_cast<int>(status));
  std::ranges::replace(title, '_', ' ');
  title[0] = static_cast<char>(title[0] - 'a' + 'A');
  return title;
}

std::string heading(const ReportSubject& subject) {
  const Statistics& figures = subject.context.statistics;
  const Outcome& outcome = subject.outcome;
  const std::pair<const char*, std::string> facts[] = {
      {"Objective", number_text(figures.objective, 10)},
      {"Relative violation", number_text(figures.violation, 2)},
      {"Stationarity", number_text(figures.stationarity, 2)},
      {"Iterations", text(figures.iterations)},
      {"Seconds", number_text(figures.solve_seconds, 3)},
      {"Method", *outcome.method != '\0' ? outcome.method : "none"},
      {"Variables", text(subject.problem.n)},
      {"Constraints", text(subject.problem.m)}};
  const char* const tone = outcome.status == Status::kSolved ? "good"
                           : outcome.solved()                ? "fair"
                                                             : "bad";
  std::string out = text("<header>\n",
                         element("p",
                                 text("Report of a solve by Keel ", KEEL_VERSION_MAJOR, ".",
                                      KEEL_VERSION_MINOR, ".", KEEL_VERSION_PATCH),
                                 "note"),
                         element("h1", ending_title(outcome.status), tone), "\n",
                         element("p", subject.message), "\n<dl>\n");
  for (const auto& [name, value] : facts) {
    out += text("<div>", element("dt", name), element("dd", value), "</div>\n");
  }
  return out + "</dl>\n</header>\n";
}

std::string list_with_rest(Texts items, Index total) {
  if (total > length(items)) items.push_back(text("and ", total - length(items), " more"));
  return items.empty() ? "" : html::list(items);
}

std::string bound_list(const Problem& problem, const BoundList& bounds) {
  Texts items;
  for (Index k = 0; k < std::min(kBoundsListed, length(bounds)); ++k) {
    items.push_back(describe(problem, bounds[k]));
  }
  return list_with_rest(items, length(bounds));
}

std::string not_examined(const Findings& findings) {
  return element("p", text("Not examined: ", findings.obstacle, "."));
}

std::string dependent_groups(const Problem& problem, const Findings& findings) {
  if (!findings.dependence) return not_examined(findings);
  const Dependence& dependence = *findings.dependence;
  Texts items;
  for (Index k = 0; k < std::min(kGroupsListed, length(dependence.groups)); ++k) {
    items.push_back(describe(problem, dependence.groups[k], kTermsListed));
  }
  const char* const lead = items.empty() ? "" : " These combinations have a zero gradient:";
  return element("p", summarize(dependence) + lead) + list_with_rest(items, dependence.redundant);
}

std::string findings_section(const Problem& problem, const Findings& findings) {
  std::string out;
  if (findings.conflict && !findings.conflict->bounds.empty()) {
    out += element("h3", "Conflict") + element("p", text(introduce(*findings.conflict), ":")) +
           bound_list(problem, findings.conflict->bounds);
  }
  if (problem.m > 0) {
    out += element("h3", "Dependent constraints") + dependent_groups(problem, findings);
  }
  if (!findings.curvature.empty()) {
    out += element("h3", "Curvature") + element("p", findings.curvature);
  }
  if (!findings.weakly_active.empty()) {
    out += element("h3", "Weakly active bounds") +
           element("p", "These hold with a multiplier of zero, so sensitivities are one-sided:") +
           bound_list(problem, findings.weakly_active);
  }
  return out.empty() ? "" : html::section("findings", "Findings", out);
}

std::string convergence(const History& history) {
  if (history.samples().empty()) return element("p", "There were no iterates.");
  const auto column = [&](auto member) {
    Vector values;
    for (const History::Sample& sample : history.samples()) values.push_back(sample.*member);
    return values;
  };
  const Vector iterations = column(&History::Sample::iteration);
  return text("<div class=\"figures\">\n",
              html::line_plot(iterations, {{"Objective", column(&History::Sample::objective)}},
                              html::Scale::kLinear),
              html::line_plot(iterations,
                              {{"Relative violation", column(&History::Sample::violation)},
                               {"stationarity", column(&History::Sample::stationarity)}},
                              html::Scale::kLogarithmic),
              "</div>\n");
}

std::string time_spent(const Context& context) {
  const Statistics& figures = context.statistics;
  const auto on = [&](KktTask task) { return context.kkt_seconds[static_cast<int>(task)]; };
  const double rest = figures.solve_seconds - figures.callback_seconds - norm1(context.kkt_seconds);
  const std::pair<const char*, std::int64_t> counts[] = {
      {"objective values", figures.objective_evals},
      {"gradients", figures.gradient_evals},
      {"residual values", figures.residual_evals},
      {"residual Jacobians", figures.residual_jacobian_evals},
      {"residual products", figures.residual_products},
      {"constraint values", figures.constraint_evals},
      {"Jacobians", figures.jacobian_evals},
      {"Hessians", figures.hessian_evals},
      {"Jacobian products", figures.jacobian_products},
      {"Hessian products", figures.hessian_products},
      {"preconditioner products", figures.preconditioner_products},
      {"factorizations", figures.factorizations}};
  std::string counted;
  for (const auto& [name, count] : counts) {
    if (count > 0) counted += text(counted.empty() ? "Counts: " : ", ", name, " ", count);
  }
  return html::time_bars({{"The model's callbacks", figures.callback_seconds},
                          {"Ordering the KKT matrix", on(KktTask::kAnalysis)},
                          {"Factoring it", on(KktTask::kFactor)},
                          {"Solving with its factor", on(KktTask::kSolve)},
                          {"Everything else", std::max(0.0, rest)}}) +
         (counted.empty() ? "" : element("p", counted + ".", "note"));
}

std::string sparsity(const Problem& problem) {
  std::string plots;
  if (problem.jacobian_pattern && problem.m > 0 && problem.n > 0) {
    plots += html::sparsity_plot("Jacobian", *problem.jacobian_pattern, false);
  }
  if (problem.hessian_pattern && problem.n > 0) {
    plots += html::sparsity_plot("Hessian", *problem.hessian_pattern, true);
  }
  return plots.empty() ? element("p", "The model gives no pattern.")
                       : text("<div class=\"figures\">\n", plots, "</div>\n");
}

}  // namespace

std::string report_page(const ReportSubject& subject) {
  const auto& [problem, context, outcome, message, history, findings] = subject;
  std::string body = heading(subject) + findings_section(problem, findings);
  if (!findings.fit.empty()) body += html::section("fit", "Fit", findings.fit);
  body += html::section("convergence", "Convergence", convergence(history));
  body += html::section("time", "Where the time went", time_spent(context));
  body += html::section("sparsity", "Sparsity", sparsity(problem));
  if (problem.m > 0) {
    body += html::section(
        "violated", "Most violated constraints",
        outcome.evaluated ? html::most_violated_rows(problem, outcome.c) : not_examined(findings));
    body +=
        html::section("scaling", "Worst-scaled constraints",
                      findings.at ? html::worst_scaled_rows(*findings.at) : not_examined(findings));
  }
  return html::page(text("Keel: ", ending_title(outcome.status)), body);
}

void write_text_file(const std::string& path, const std::string& content) {
  std::FILE* const file = std::fopen(path.c_str(), "wb");
  if (file != nullptr) {
    const bool written = std::fwrite(content.data(), 1, content.size(), file) == content.size();
    if (std::fclose(file) == 0 && written) return;
  }
  const std::string cause = std::generic_category().message(errno);
  throw Error(KEEL_ERROR_ARGUMENT, text("cannot write the file \"", path, "\": ", cause));
}

}  // namespace keel
