// What the options ask of one solve: the translation from Ipopt's names.
#pragma once

#include <map>
#include <string>

#include "IpOptionsList.hpp"

namespace keel::ipopt {

struct Settings {
  explicit Settings(const Ipopt::OptionsList& options);

  // Keel's options as text: the translated ones, overridden by any that were set directly.
  std::map<std::string, std::string> keel;

  // What this library does itself.
  double lower_infinity, upper_infinity;
  double objective_scale;  // negative to maximize
  double diverging_x;      // infinite unless it was set
  bool user_scaling;
  bool warm_start;
  bool has_gradient, has_jacobian, has_hessian;
  bool linear_equations, linear_inequalities;
  bool derivative_test;  // a failed check is reported, and the solve goes on
  bool limit_is_cpu_time;
  bool finalize;
  int print_iterations;  // between rows of the table
  double print_seconds;  // likewise
};

}  // namespace keel::ipopt
