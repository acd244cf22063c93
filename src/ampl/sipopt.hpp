// Sensitivities and the inverse reduced Hessian, asked for by the options and suffixes of sIPOPT
// (Pirnay, Lopez-Negrete and Biegler).
#pragma once

#include "ampl/program_options.hpp"
#include "ampl/sol_file.hpp"
#include "expression/evaluator.hpp"
#include "keel/keel.h"

namespace keel::ampl {

using expression::Evaluator;

class SipoptRequest {
 public:
  // Throws std::runtime_error if a suffix that the options call for is missing or wrong.
  SipoptRequest(const NlFile& model, const ProgramOptions& options);

  bool empty() const { return steps_.empty() && hessian_variables_.empty(); }

  // After a solve, adds the results to `suffixes`. Returns a warning for the solve message, or "".
  std::string answer(keel_solver* solver, Evaluator& evaluator,
                     std::vector<ResultSuffix>& suffixes) const;

 private:
  // The new value of each parameter, by variable.
  using Step = std::vector<std::pair<std::size_t, double>>;

  void estimate(keel_solver* solver, Evaluator& evaluator, std::size_t step,
                std::vector<ResultSuffix>& suffixes) const;
  void invert_reduced_hessian(keel_solver* solver, std::vector<ResultSuffix>& suffixes) const;

  std::size_t n_;
  std::size_t m_;
  std::vector<Step> steps_;
  std::vector<double> setting_rows_;  // nonzero for a constraint that sets a parameter
  std::vector<std::int64_t> hessian_variables_;
};

}  // namespace keel::ampl
