#include "report.hpp"

#include <charconv>
#include <cmath>

#include "log.hpp"

namespace keel::ipopt {
namespace {

constexpr int kRowsPerHeading = 10;

std::string with_decimals(double value, int decimals) {
  std::array<char, 32> letters{};
  return {
      letters.data(),
      std::to_chars(letters.begin(), letters.end(), value, std::chars_format::fixed, decimals).ptr};
}

}  // namespace

void report_identity(const Ipopt::Journalist& journalist, Ipopt::EJournalLevel level) {
  write_line(journalist, level, "This is Keel ", keel_version(),
             " in place of Ipopt, running with linear solver built in.\n");
}

void report_problem(const Ipopt::Journalist& journalist, const Model& model) {
  if (!shows(journalist, Ipopt::J_SUMMARY)) return;
  std::size_t equations = 0;
  for (int i = 0; i < model.m; ++i) equations += model.g_lower[i] == model.g_upper[i] ? 1 : 0;
  const auto count = [&](std::string label, std::size_t value) {
    label.resize(53, '.');
    write_line(journalist, Ipopt::J_SUMMARY, label, ":", pad(text(value), 9));
  };
  count("Number of nonzeros in constraint Jacobian", model.jacobian.rows.size());
  count("Number of nonzeros in Lagrangian Hessian", model.hessian.rows.size());
  count("Total number of variables", model.n);
  count("Total number of equality constraints", equations);
  count("Total number of inequality constraints", model.m - equations);
  write_line(journalist, Ipopt::J_SUMMARY, "");
}

// The C ABI does not tell the regularization or the step lengths, so those columns hold "-".
void IterationTable::add(const Iterate& iterate, double violation, double mu, int trials) {
  if (!shows(journalist_, Ipopt::J_ITERSUMMARY)) return;
  const double now = Ipopt::WallclockTime();
  if (iterate.iteration % settings_.print_iterations != 0) return;
  if (rows_ > 0 && now - last_time_ < settings_.print_seconds) return;
  last_time_ = now;
  if (rows_++ % kRowsPerHeading == 0) {
    write_line(journalist_, Ipopt::J_ITERSUMMARY,
               "iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls");
  }
  const auto cell = [](double value) { return pad(scientific_text(value, 3), 9); };
  write_line(journalist_, Ipopt::J_ITERSUMMARY, pad(text(iterate.iteration), 4),
             pad(scientific_text(iterate.objective, 8), 15), cell(violation),
             cell(iterate.stationarity), pad(mu > 0 ? with_decimals(std::log10(mu), 1) : "-", 6),
             cell(iterate.step_norm), pad("-", 6), pad("-", 9), pad("-", 9), pad(text(trials), 4));
}

void report_figures(const Ipopt::Journalist& journalist,
                    const Ipopt::SolveStatistics::Figures& figures) {
  if (!shows(journalist, Ipopt::J_SUMMARY)) return;
  const auto line = [&](const auto&... parts) {
    write_line(journalist, Ipopt::J_SUMMARY, parts...);
  };
  const auto measure = [&](std::string label, double value, double scale = 1) {
    label.resize(24, '.');
    line(label, ":", pad(scientific_text(scale * value, 17), 25),
         pad(scientific_text(value, 17), 26));
  };
  const auto total = [&](std::string label, const auto& value) {
    label.resize(53, ' ');
    line(label, "= ", value);
  };
  line("\nNumber of Iterations....: ", figures.iterations, "\n");
  line(pad("(scaled)", 43), pad("(unscaled)", 27));
  measure("Objective", figures.objective, figures.objective_scale);
  measure("Dual infeasibility", figures.stationarity);
  measure("Constraint violation", figures.violation);
  measure("Variable bound violation", 0);
  measure("Complementarity", figures.complementarity);
  measure("Overall NLP error", figures.error);
  line("");
  total("Number of objective function evaluations", figures.objective_evals);
  total("Number of objective gradient evaluations", figures.gradient_evals);
  total("Number of constraint evaluations", figures.constraint_evals);
  total("Number of constraint Jacobian evaluations", figures.jacobian_evals);
  total("Number of Lagrangian Hessian evaluations", figures.hessian_evals);
  total("Total seconds in Keel", with_decimals(figures.wall_seconds, 3));
}

}  // namespace keel::ipopt
