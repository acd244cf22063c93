#include "solve.hpp"

#include <sys/resource.h>

#include "IpIpoptCalculatedQuantities.hpp"
#include "endings.hpp"
#include "log.hpp"
#include "own_log.hpp"
#include "report.hpp"

namespace keel::ipopt {
namespace {

using Ipopt::ApplicationReturnStatus;

struct Times {
  double user, system, wall;
};

Times read_clocks() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto seconds = [](timeval time) { return 1.0 * time.tv_sec + 1e-6 * time.tv_usec; };
  return {seconds(usage.ru_utime), seconds(usage.ru_stime), Ipopt::WallclockTime()};
}

// A handle cannot change its size or forget an option, so either calls for a new one.
Solver& prepare_solver(KeptSolver& kept, const Model& model, const Settings& settings) {
  const auto still_set = [&](const auto& option) { return settings.keel.contains(option.first); };
  if (!kept.solver || kept.solver->n() != model.x_lower.size() ||
      kept.solver->m() != model.g_lower.size() || !std::ranges::all_of(kept.options, still_set)) {
    kept.solver.emplace(model.n, model.m);
  }
  kept.options = settings.keel;
  for (const auto& [name, value] : settings.keel) kept.solver->set_option(name, value);
  return *kept.solver;
}

class Run {
 public:
  Run(Ipopt::TNLP& problem, const Settings& settings, const Ipopt::Journalist& journalist,
      KeptSolver& kept)
      : settings_(settings),
        journalist_(journalist),
        model_(problem, settings),
        solver_(prepare_solver(kept, model_, settings)),
        table_(journalist, settings),
        own_log_(journalist) {
    model_.load_into(solver_);
    own_log_.connect(solver_, settings);
    solver_.set_iteration_callback([this](const Solver& /*solver*/) { return watch(); });
  }

  ApplicationReturnStatus solve(const Outcome& outcome) {
    report_problem(journalist_, model_);
    const ApplicationReturnStatus status = translate(call_keel());

    // After a stop the result is the iterate that the program saw last, as in Ipopt.
    if (!stopped_as_) iterate_.read(solver_);
    const Ipopt::SolveStatistics::Figures figures = gather_figures();
    outcome.statistics = new Ipopt::SolveStatistics(figures);
    outcome.message = stopped_as_ ? why_stopped() : solver_.message();
    report_figures(journalist_, figures);
    own_log_.release();
    write_line(journalist_, Ipopt::J_SUMMARY, "\nEXIT: ", ending_of(status).sentence);
    if (settings_.finalize) finalize(status);
    return status;
  }

 private:
  // Keel refuses to solve after a failed check of derivatives. Ipopt reports it and goes on.
  Status call_keel() {
    try {
      return solver_.solve();
    } catch (const Error& error) {
      own_log_.release();
      if (!settings_.derivative_test || error.code() != KEEL_ERROR_ARGUMENT) throw;
      write_line(journalist_, Ipopt::J_STRONGWARNING,
                 "Keel: the derivative test found errors; solving all the same.");
      solver_.set_option("check_derivatives", "no");
      return solver_.solve();
    }
  }

  bool watch() {
    iterate_.read(solver_);
    const double evaluations = solver_.statistic("objective_evals");
    const bool first = iterate_.iteration == 0;
    const int trials = first ? 0 : static_cast<int>(evaluations - evaluations_);
    evaluations_ = evaluations;
    const double violation = iterate_.violation();
    const double mu = iterate_.complementarity().mean;
    table_.add(iterate_, violation, mu, trials);
    own_log_.hold();

    // The C ABI does not tell the step length, so each step is reported as a full one.
    const double alpha = first ? 0 : 1;
    if (!model_.tnlp.intermediate_callback(Ipopt::RegularMode, iterate_.iteration,
                                           iterate_.objective, violation, iterate_.stationarity, mu,
                                           iterate_.step_norm, 0, alpha, alpha, trials, &data_,
                                           &quantities_)) {
      stopped_as_ = Ipopt::User_Requested_Stop;
    } else if (iterate_.x_norm() > settings_.diverging_x) {
      stopped_as_ = Ipopt::Diverging_Iterates;
    }
    // The cause may be Ctrl-C or a limit, so Keel's log must not blame the model's callbacks.
    if (stopped_as_) solver_.request_stop();
    return !stopped_as_;
  }

  std::string why_stopped() const {
    return stopped_as_ == Ipopt::User_Requested_Stop
               ? "Stopped: the intermediate callback asked to stop."
               : text("Stopped: x grew beyond diverging_iterates_tol=", settings_.diverging_x, ".");
  }

  ApplicationReturnStatus translate(Status status) const {
    switch (status) {
      case Status::kSolved:
        return Ipopt::Solve_Succeeded;
      case Status::kAcceptable:
        return Ipopt::Solved_To_Acceptable_Level;
      case Status::kInfeasible:
        return Ipopt::Infeasible_Problem_Detected;
      case Status::kUnbounded:
        return Ipopt::Diverging_Iterates;
      case Status::kIterationLimit:
        return Ipopt::Maximum_Iterations_Exceeded;
      case Status::kTimeLimit:
        return settings_.limit_is_cpu_time ? Ipopt::Maximum_CpuTime_Exceeded
                                           : Ipopt::Maximum_WallTime_Exceeded;
      case Status::kStopped:
        return stopped_as_.value_or(Ipopt::User_Requested_Stop);
      case Status::kEvaluationFailed:
        return Ipopt::Invalid_Number_Detected;
      case Status::kStalled:
        break;
    }
    // Programs take a tiny step for "close to a solution", so that code needs a feasible point.
    const double tolerance =
        std::max(solver_.number_option("tol"), solver_.number_option("acceptable_tol"));
    return solver_.statistic("violation") <= tolerance ? Ipopt::Search_Direction_Becomes_Too_Small
                                                       : Ipopt::Restoration_Failed;
  }

  Ipopt::SolveStatistics::Figures gather_figures() const {
    const auto count = [&](const char* name) {
      return static_cast<int>(std::min(solver_.statistic(name), 1.0 * INT32_MAX));
    };
    const Times now = read_clocks();
    const double violation = iterate_.violation();
    const double judged = stopped_as_ ? violation : solver_.statistic("violation");
    return {.iterations = count("iterations"),
            .objective_evals = count("objective_evals"),
            .constraint_evals = count("constraint_evals"),
            .gradient_evals = count("gradient_evals"),
            .jacobian_evals = count("jacobian_evals"),
            .hessian_evals = count("hessian_evals"),
            .user_seconds = now.user - began_.user,
            .system_seconds = now.system - began_.system,
            .wall_seconds = now.wall - began_.wall,
            .objective = iterate_.objective,
            .objective_scale = model_.objective_scale,
            .stationarity = iterate_.stationarity,
            .violation = violation,
            .complementarity = iterate_.complementarity().largest,
            .error = std::max(judged, iterate_.stationarity)};
  }

  void finalize(ApplicationReturnStatus status) {
    const int n = model_.n;
    const int m = model_.m;
    Numbers x(n), z_lower(n), z_upper(n), g(m), lambda(m);
    const Iterate::Point point{address_of(x), address_of(z_lower), address_of(z_upper),
                               address_of(g), address_of(lambda)};
    iterate_.write(false, point);
    const Model::Metadata& of_x = model_.of_x;
    const Model::Metadata& of_g = model_.of_g;
    model_.tnlp.finalize_metadata(n, of_x.strings, of_x.integers, of_x.numbers, m, of_g.strings,
                                  of_g.integers, of_g.numbers);
    model_.tnlp.finalize_solution(ending_of(status).solver_return, n, point.x, point.z_lower,
                                  point.z_upper, m, point.g, point.lambda, iterate_.objective,
                                  &data_, &quantities_);
  }

  const Times began_ = read_clocks();
  const Settings& settings_;
  const Ipopt::Journalist& journalist_;
  Model model_;
  Solver& solver_;
  IterationTable table_;
  OwnLog own_log_;
  Iterate iterate_{model_};
  Ipopt::IpoptData data_{iterate_};
  Ipopt::IpoptCalculatedQuantities quantities_;
  std::optional<ApplicationReturnStatus> stopped_as_;
  double evaluations_ = 0;  // of the objective, up to the last iterate
};

}  // namespace

ApplicationReturnStatus solve(Ipopt::TNLP& problem, const Settings& settings,
                              const Ipopt::Journalist& journalist, KeptSolver& kept,
                              const Outcome& outcome) {
  return Run(problem, settings, journalist, kept).solve(outcome);
}

}  // namespace keel::ipopt
