// The class from which a program derives its problem:
//
//     minimize f(x)   subject to   g_lower <= g(x) <= g_upper,   x_lower <= x <= x_upper
#ifndef KEEL_IP_TNLP_HPP
#define KEEL_IP_TNLP_HPP

#include <map>

#include "IpAlgTypes.hpp"
#include "IpReturnCodes.hpp"

namespace Ipopt {

class IpoptData;
class IpoptCalculatedQuantities;

class TNLP : public ReferencedObject {
 public:
  enum IndexStyleEnum { C_STYLE = 0, FORTRAN_STYLE = 1 };
  enum LinearityType { LINEAR, NON_LINEAR };
  using StringMetaDataMapType = std::map<std::string, std::vector<std::string>>;
  using IntegerMetaDataMapType = std::map<std::string, std::vector<Index>>;
  using NumericMetaDataMapType = std::map<std::string, std::vector<Number>>;
  DECLARE_STD_EXCEPTION(INVALID_TNLP);

  // ---- Called at the start of each solve. If one of the first four returns false, it ends. ----

  virtual bool get_nlp_info(Index& n, Index& m, Index& jacobian_count, Index& hessian_count,
                            IndexStyleEnum& index_style) = 0;

  // A bound of magnitude 1e19 or more is infinite.
  virtual bool get_bounds_info(Index n, Number* x_lower, Number* x_upper, Index m, Number* g_lower,
                               Number* g_upper) = 0;

  // The multipliers are wanted only with warm_start_init_point=yes.
  virtual bool get_starting_point(Index n, bool want_x, Number* x, bool want_z, Number* z_lower,
                                  Number* z_upper, Index m, bool want_lambda, Number* lambda) = 0;

  // Asked only with nlp_scaling_method=user-scaling. A negative f_scale maximizes.
  virtual bool get_scaling_parameters(Number& /*f_scale*/, bool& /*scales_x*/, Index /*n*/,
                                      Number* /*x_scales*/, bool& /*scales_g*/, Index /*m*/,
                                      Number* /*g_scales*/) {
    return false;
  }

  // False means that there are none. The strings under "idx_names" serve as names in messages.
  virtual bool get_var_con_metadata(Index /*n*/, StringMetaDataMapType& /*of_x*/,
                                    IntegerMetaDataMapType& /*of_x*/,
                                    NumericMetaDataMapType& /*of_x*/, Index /*m*/,
                                    StringMetaDataMapType& /*of_g*/,
                                    IntegerMetaDataMapType& /*of_g*/,
                                    NumericMetaDataMapType& /*of_g*/) {
    return false;
  }

  // ---- The model ----
  //
  // Return false where the model is undefined at x. new_x is false if the previous call of any of
  // these functions had the same x.

  virtual bool eval_f(Index n, const Number* x, bool new_x, Number& f) = 0;
  virtual bool eval_grad_f(Index n, const Number* x, bool new_x, Number* gradient) = 0;
  virtual bool eval_g(Index n, const Number* x, bool new_x, Index m, Number* g) = 0;

  // With `values` null it writes the pattern, and x is null too. Otherwise `rows` and `columns`
  // are null.
  virtual bool eval_jac_g(Index n, const Number* x, bool new_x, Index m, Index count, Index* rows,
                          Index* columns, Number* values) = 0;

  // Likewise for the Hessian of weight * f + lambda'g, in either triangle. It is not called with
  // hessian_approximation=limited-memory.
  virtual bool eval_h(Index /*n*/, const Number* /*x*/, bool /*new_x*/, Number /*weight*/,
                      Index /*m*/, const Number* /*lambda*/, bool /*new_lambda*/, Index /*count*/,
                      Index* /*rows*/, Index* /*columns*/, Number* /*values*/) {
    return false;
  }

  // ---- Results ----

  // Called at the start and after each iteration. False stops the solve at this iterate.
  virtual bool intermediate_callback(AlgorithmMode /*mode*/, Index /*iteration*/, Number /*f*/,
                                     Number /*inf_pr*/, Number /*inf_du*/, Number /*mu*/,
                                     Number /*step_norm*/, Number /*regularization*/,
                                     Number /*alpha_du*/, Number /*alpha_pr*/, Index /*trials*/,
                                     const IpoptData* /*data*/,
                                     IpoptCalculatedQuantities* /*quantities*/) {
    return true;
  }

  // Receives what get_var_con_metadata gave, just before finalize_solution.
  virtual void finalize_metadata(Index /*n*/, const StringMetaDataMapType& /*of_x*/,
                                 const IntegerMetaDataMapType& /*of_x*/,
                                 const NumericMetaDataMapType& /*of_x*/, Index /*m*/,
                                 const StringMetaDataMapType& /*of_g*/,
                                 const IntegerMetaDataMapType& /*of_g*/,
                                 const NumericMetaDataMapType& /*of_g*/) {}

  // At a solution, grad f + J'lambda - z_lower + z_upper = 0.
  virtual void finalize_solution(SolverReturn status, Index n, const Number* x,
                                 const Number* z_lower, const Number* z_upper, Index m,
                                 const Number* g, const Number* lambda, Number f,
                                 const IpoptData* data, IpoptCalculatedQuantities* quantities) = 0;

  // For use inside intermediate_callback and finalize_solution. Any array may be null. `scaled`
  // applies the scale factors that the program gave.
  KEEL_IPOPT_API bool get_curr_iterate(const IpoptData* data, IpoptCalculatedQuantities* quantities,
                                       bool scaled, Index n, Number* x, Number* z_lower,
                                       Number* z_upper, Index m, Number* g, Number* lambda) const;
  KEEL_IPOPT_API bool get_curr_violations(const IpoptData* data,
                                          IpoptCalculatedQuantities* quantities, bool scaled,
                                          Index n, Number* x_below, Number* x_above,
                                          Number* lower_complementarity,
                                          Number* upper_complementarity,
                                          Number* lagrangian_gradient, Index m, Number* g_violation,
                                          Number* g_complementarity) const;

  // ---- Hints that a program may override, and that Keel does not ask for ----

  virtual bool get_variables_linearity(Index /*n*/, LinearityType* /*types*/) { return false; }
  virtual bool get_constraints_linearity(Index /*m*/, LinearityType* /*types*/) { return false; }
  virtual Index get_number_of_nonlinear_variables() { return -1; }
  virtual bool get_list_of_nonlinear_variables(Index /*count*/, Index* /*indices*/) {
    return false;
  }
};

}  // namespace Ipopt

#endif  // KEEL_IP_TNLP_HPP
