// The figures of one solve.
#ifndef KEEL_IP_SOLVE_STATISTICS_HPP
#define KEEL_IP_SOLVE_STATISTICS_HPP

#include "IpSmartPtr.hpp"

namespace Ipopt {

class SolveStatistics : public ReferencedObject {
 public:
  struct Figures {
    Index iterations;
    Index objective_evals, constraint_evals, gradient_evals, jacobian_evals, hessian_evals;
    Number user_seconds, system_seconds, wall_seconds;
    Number objective;
    Number objective_scale;  // as the program gave it
    Number stationarity;     // relative, as in Keel's stopping test
    Number violation;        // absolute
    Number complementarity;
    Number error;  // what Keel compares with tol
  };

  explicit SolveStatistics(const Figures& figures) : figures_(figures) {}

  Index IterationCount() const { return figures_.iterations; }
  Number TotalCpuTime() const { return figures_.user_seconds; }
  Number TotalCPUTime() const { return figures_.user_seconds; }
  Number TotalSysTime() const { return figures_.system_seconds; }
  Number TotalWallclockTime() const { return figures_.wall_seconds; }
  Number FinalObjective() const { return figures_.objective; }
  Number FinalScaledObjective() const { return figures_.objective_scale * figures_.objective; }

  void NumberOfEvaluations(Index& objective, Index& constraints, Index& gradient, Index& jacobian,
                           Index& hessian) const {
    objective = figures_.objective_evals;
    constraints = figures_.constraint_evals;
    gradient = figures_.gradient_evals;
    jacobian = figures_.jacobian_evals;
    hessian = figures_.hessian_evals;
  }

  void Infeasibilities(Number& dual, Number& violation, Number& complementarity,
                       Number& error) const {
    dual = figures_.stationarity;
    violation = figures_.violation;
    complementarity = figures_.complementarity;
    error = figures_.error;
  }
  void Infeasibilities(Number& dual, Number& violation, Number& bound_violation,
                       Number& complementarity, Number& error) const {
    bound_violation = 0;  // x never leaves its bounds
    Infeasibilities(dual, violation, complementarity, error);
  }

  // Keel measures in the model's own units only, so these are the same figures.
  template <class... Numbers>
  void ScaledInfeasibilities(Numbers&... figures) const {
    Infeasibilities(figures...);
  }

 private:
  Figures figures_;
};

}  // namespace Ipopt

#endif  // KEEL_IP_SOLVE_STATISTICS_HPP
