#include "analysis/report/fit_section.hpp"

#include <numeric>

#include "analysis/report/html.hpp"
#include "analysis/report/plots.hpp"

namespace keel::html {
namespace {

constexpr Index kVariablesListed = 40;
constexpr Index kResidualsListed = 5;

std::string largest_residuals(const Problem& problem, const FittedPoint& fit, View weighted) {
  std::vector<Index> order(weighted.size());
  std::iota(order.begin(), order.end(), 0);
  const Index count = std::min(kResidualsListed, length(order));
  std::ranges::partial_sort(order, order.begin() + count, {},
                            [&](Index i) { return std::pair(-std::abs(weighted[i]), i); });
  std::vector<Texts> rows;
  for (const Index i : std::span(order).first(count)) {
    Texts& row = rows.emplace_back(1, text("residual ", i + problem.index_base));
    row.push_back(number_text(fit.residuals()[i], 4));
    row.push_back(number_text(fit.weights()[i], 4));
  }
  return element("h3", "Largest residuals") + table({"Residual", "Value", "Final weight"}, rows);
}

std::string parameters(const Problem& problem, View x, Covariance& covariance) {
  std::vector<Index> listed(std::min(kVariablesListed, problem.n));
  std::iota(listed.begin(), listed.end(), 0);
  Vector errors(listed.size());
  covariance.standard_errors(listed, errors);
  std::vector<Texts> rows;
  for (const Index j : listed) {
    Texts& row = rows.emplace_back(1, problem.variable_label(j));
    row.push_back(number_text(x[j], 8));
    row.push_back(covariance.undetermined(j) ? "undetermined"
                  : errors[j] == 0           ? "held"
                                             : number_text(errors[j], 3));
  }
  return element("p", text("The residuals' standard deviation is ",
                           number_text(std::sqrt(covariance.variance()), 4), ", with ",
                           covariance.degrees_of_freedom(), " degrees of freedom. ",
                           covariance.describe_undetermined())) +
         table({"Parameter", "Value", "Standard error"}, rows) +
         (problem.n > kVariablesListed
              ? element("p", text("and ", problem.n - kVariablesListed, " more"), "note")
              : "");
}

}  // namespace

std::string fit_section(const Problem& problem, const FittedPoint& fit, Covariance* covariance,
                        const std::string& obstacle) {
  Vector weighted(fit.residuals().size());
  for (Index i = 0; i < length(weighted); ++i)
    weighted[i] = std::sqrt(problem.residuals->weight(i)) * fit.residuals()[i];
  const char* const name = problem.residuals->weights ? "Weighted residuals" : "Residuals";
  std::string out =
      text("<div class=\"figures\">\n", scatter_plot(name, weighted, problem.index_base),
           histogram(name, weighted), "</div>\n", largest_residuals(problem, fit, weighted),
           element("h3", "Parameters"));
  std::string cause = obstacle;
  try {
    if (covariance != nullptr) return out + parameters(problem, fit.x(), *covariance);
  } catch (const Error& error) {
    cause = error.what();
  }
  return out + element("p", text("No standard errors: ", cause, "."));
}

}  // namespace keel::html
