#include "nl_problem.hpp"

#include "ampl/interrupt.hpp"
#include "ampl/scale_factors.hpp"
#include "capi/formulas.hpp"

namespace keel::ipopt {
namespace {

using Owner = ampl::Suffix::Owner;

void write_triplets(const Pattern& pattern, int* rows, int* columns) {
  for (std::size_t j = 0; j + 1 < pattern.starts.size(); ++j) {
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      rows[k] = pattern.indices[k];
      columns[k] = static_cast<int>(j);
    }
  }
}

// Adding 0.0 turns -0 into 0.
std::vector<double> times(double factor, const double* values, std::size_t count) {
  std::vector<double> products(count);
  for (std::size_t k = 0; k < count; ++k) products[k] = factor * values[k] + 0.0;
  return products;
}

void copy_times(double factor, const std::vector<double>& values, double* out) {
  std::ranges::copy(times(factor, values.data(), values.size()), out);
}

const expression::Formulas& loaded_formulas(const ampl::NlFile& model) {
  model.imported->load();
  return capi::formulas_of(model.solver.get());
}

}  // namespace

NlProblem::NlProblem(const ampl::NlFile& model, expression::EvaluatorOptions options)
    : model_(model),
      evaluator_(loaded_formulas(model), options),
      structure_(evaluator_.take_structure()) {}

bool NlProblem::get_nlp_info(int& n, int& m, int& jacobian_count, int& hessian_count,
                             IndexStyleEnum& index_style) {
  n = expression::to_index(model_.n);
  m = expression::to_index(model_.m);
  jacobian_count = structure_.jacobian.nonzeros();
  hessian_count = structure_.hessian ? structure_.hessian->nonzeros() : 0;
  index_style = C_STYLE;
  return true;
}

bool NlProblem::get_bounds_info(int /*n*/, double* x_lower, double* x_upper, int /*m*/,
                                double* g_lower, double* g_upper) {
  std::ranges::copy(model_.data.x_lower, x_lower);
  std::ranges::copy(model_.data.x_upper, x_upper);
  std::ranges::copy(model_.data.c_lower, g_lower);
  std::ranges::copy(model_.data.c_upper, g_upper);
  return true;
}

// The inverse of the conversion in finalize_solution. What the file does not give stays 0.
bool NlProblem::get_starting_point(int /*n*/, bool /*want_x*/, double* x, bool want_z,
                                   double* z_lower, double* z_upper, int /*m*/, bool want_lambda,
                                   double* lambda) {
  std::ranges::copy(model_.data.start.x, x);
  if (want_z) {
    copy_times(model_.sense, model_.suffix(Owner::kVariables, "ipopt_zL_in"), z_lower);
    copy_times(-model_.sense, model_.suffix(Owner::kVariables, "ipopt_zU_in"), z_upper);
  }
  if (want_lambda) copy_times(-model_.sense, model_.data.start.duals, lambda);
  return true;
}

bool NlProblem::get_scaling_parameters(double& f_scale, bool& scales_x, int /*n*/, double* x_scales,
                                       bool& scales_g, int /*m*/, double* g_scales) {
  const auto give = [&](Owner owner, double* out) {
    return std::ranges::copy(ampl::scale_factors(model_, owner), out).out != out;
  };
  const std::vector<double> objectives = ampl::scale_factors(model_, Owner::kObjectives);
  f_scale = objectives.empty() ? 1 : objectives[0];
  scales_x = give(Owner::kVariables, x_scales);
  scales_g = give(Owner::kConstraints, g_scales);
  return true;
}

bool NlProblem::get_var_con_metadata(int, StringMetaDataMapType& of_x, IntegerMetaDataMapType&,
                                     NumericMetaDataMapType&, int, StringMetaDataMapType& of_g,
                                     IntegerMetaDataMapType&, NumericMetaDataMapType&) {
  of_x["idx_names"] = variable_names;
  of_g["idx_names"] = constraint_names;
  return true;
}

// The evaluator marks what is undefined by NaN, which lets Keel name the row and the variable.
bool NlProblem::eval_f(int /*n*/, const double* x, bool /*new_x*/, double& f) {
  evaluator_.objective(x, &f);
  return true;
}

bool NlProblem::eval_grad_f(int /*n*/, const double* x, bool /*new_x*/, double* gradient) {
  evaluator_.gradient(x, gradient);
  return true;
}

bool NlProblem::eval_g(int /*n*/, const double* x, bool /*new_x*/, int /*m*/, double* g) {
  evaluator_.constraints(x, g);
  return true;
}

bool NlProblem::eval_jac_g(int /*n*/, const double* x, bool /*new_x*/, int /*m*/, int /*count*/,
                           int* rows, int* columns, double* values) {
  if (values == nullptr) {
    write_triplets(structure_.jacobian, rows, columns);
  } else {
    evaluator_.jacobian(x, values);
  }
  return true;
}

bool NlProblem::eval_h(int /*n*/, const double* x, bool /*new_x*/, double weight, int /*m*/,
                       const double* lambda, bool /*new_lambda*/, int /*count*/, int* rows,
                       int* columns, double* values) {
  if (!structure_.hessian) return false;
  if (values == nullptr) {
    write_triplets(*structure_.hessian, rows, columns);
  } else {
    evaluator_.hessian(x, weight, lambda, values);
  }
  return true;
}

bool NlProblem::intermediate_callback(Ipopt::AlgorithmMode, int, double, double, double, double,
                                      double, double, double, double, int, const Ipopt::IpoptData*,
                                      Ipopt::IpoptCalculatedQuantities*) {
  return ampl::interrupted == 0;
}

// AMPL's duals are the objective's rates of change with each bound.
void NlProblem::finalize_solution(Ipopt::SolverReturn, int n, const double* x,
                                  const double* z_lower, const double* z_upper, int m,
                                  const double*, const double* lambda, double,
                                  const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) {
  result = {.x = {x, x + n},
            .duals = times(-model_.sense, lambda, m),
            .lower_duals = times(model_.sense, z_lower, n),
            .upper_duals = times(-model_.sense, z_upper, n)};
}

}  // namespace keel::ipopt
