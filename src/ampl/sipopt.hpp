// Sensitivities and the inverse reduced Hessian, asked for by the options and suffixes of sIPOPT
// (Pirnay, Lopez-Negrete and Biegler).
#pragma once

#include <functional>

#include "ampl/program_options.hpp"
#include "ampl/sol_file.hpp"
#include "keel/keel.h"

namespace keel::ampl {

class SipoptRequest {
 public:
  // Writes the values of all the constraints at x. The solver itself may have only callbacks.
  using Constraints = std::function<void(const double* x, double* values)>;

  // Throws std::runtime_error if a suffix that the options call for is missing or wrong.
  SipoptRequest(const NlFile& model, const ProgramOptions& options);

  bool empty() const { return steps_.empty() && hessian_variables_.empty(); }

  // After a solve, adds the results to `suffixes`. Returns a warning for the solve message, or "".
  std::string answer(keel_solver* solver, const Constraints& constraints,
                     std::vector<ResultSuffix>& suffixes) const;

 private:
  // The new value of each parameter, by variable.
  using Step = std::vector<std::pair<std::size_t, double>>;

  void estimate(keel_solver* solver, const Constraints& constraints, std::size_t step,
                std::vector<ResultSuffix>& suffixes) const;
  void invert_reduced_hessian(keel_solver* solver, std::vector<ResultSuffix>& suffixes) const;

  std::size_t n_;
  std::size_t m_;
  std::vector<Step> steps_;
  std::vector<double> setting_rows_;  // nonzero for a constraint that sets a parameter
  std::vector<std::int64_t> hessian_variables_;
};

}  // namespace keel::ampl
