// An .nl model as a TNLP. It minimizes sense * f, and converts duals from and to AMPL's sign.
#pragma once

#include "IpTNLP.hpp"
#include "ampl/names.hpp"
#include "expression/evaluator.hpp"

namespace keel::ipopt {

class NlProblem : public Ipopt::TNLP {
 public:
  // The model must outlive this object.
  NlProblem(const ampl::NlFile& model, expression::EvaluatorOptions options);

  std::vector<std::string> variable_names, constraint_names;  // or empty
  ampl::Point result;                                         // empty until a solve has ended

 private:
  bool get_nlp_info(int& n, int& m, int& jacobian_count, int& hessian_count,
                    IndexStyleEnum& index_style) override;
  bool get_bounds_info(int n, double* x_lower, double* x_upper, int m, double* g_lower,
                       double* g_upper) override;
  bool get_starting_point(int n, bool want_x, double* x, bool want_z, double* z_lower,
                          double* z_upper, int m, bool want_lambda, double* lambda) override;
  bool get_scaling_parameters(double& f_scale, bool& scales_x, int n, double* x_scales,
                              bool& scales_g, int m, double* g_scales) override;
  bool get_var_con_metadata(int, StringMetaDataMapType& of_x, IntegerMetaDataMapType&,
                            NumericMetaDataMapType&, int, StringMetaDataMapType& of_g,
                            IntegerMetaDataMapType&, NumericMetaDataMapType&) override;

  bool eval_f(int n, const double* x, bool new_x, double& f) override;
  bool eval_grad_f(int n, const double* x, bool new_x, double* gradient) override;
  bool eval_g(int n, const double* x, bool new_x, int m, double* g) override;
  bool eval_jac_g(int n, const double* x, bool new_x, int m, int count, int* rows, int* columns,
                  double* values) override;
  bool eval_h(int n, const double* x, bool new_x, double weight, int m, const double* lambda,
              bool new_lambda, int count, int* rows, int* columns, double* values) override;

  bool intermediate_callback(Ipopt::AlgorithmMode, int, double, double, double, double, double,
                             double, double, double, int, const Ipopt::IpoptData*,
                             Ipopt::IpoptCalculatedQuantities*) override;
  void finalize_solution(Ipopt::SolverReturn, int n, const double* x, const double* z_lower,
                         const double* z_upper, int m, const double*, const double* lambda, double,
                         const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) override;

  const ampl::NlFile& model_;
  expression::Evaluator evaluator_;
  expression::Structure structure_;
};

}  // namespace keel::ipopt
