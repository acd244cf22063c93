// From CasADi's dictionaries of options to settings of a Keel handle.
#pragma once

#include <keel/keel.h>

#include <algorithm>
#include <casadi/core/generic_type.hpp>
#include <iomanip>
#include <locale>
#include <map>
#include <memory>
#include <sstream>
#include <string>

namespace keel_casadi {

using Handle = std::unique_ptr<keel_solver, decltype(&keel_destroy)>;
using Settings = std::map<std::string, std::string>;

inline void check(const keel_solver* solver, int code) {
  if (code < 0) casadi_error(std::string("Keel: ") + keel_message(solver));
}

inline Handle make_handle(casadi_int n, casadi_int m, const Settings& settings) {
  keel_solver* solver = nullptr;
  const int code = keel_create(&solver, n, m);
  if (code < 0)
    casadi_error(std::string("Keel cannot hold the problem: ") + keel_status_name(code));
  Handle handle(solver, keel_destroy);
  for (const auto& [name, value] : settings) {
    check(solver, keel_set_option(solver, name.c_str(), value.c_str()));
  }
  return handle;
}

inline std::string value_text(const std::string& name, const casadi::GenericType& value) {
  if (value.is_string()) return value.to_string();
  if (value.is_bool()) return value.to_bool() ? "yes" : "no";
  if (!value.is_int() && !value.is_double()) {
    casadi_error("Keel: the option " + name + " must be a number, a string or a bool");
  }
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << std::setprecision(17) << value.to_double();
  return text.str();
}

// Ipopt's options, as docs/from-ipopt.md gives their effect.
class IpoptOptions {
 public:
  explicit IpoptOptions(const casadi::Dict& options) {
    for (const auto& [name, value] : options) {
      if (!translate(name, value)) without_effect += (without_effect.empty() ? "" : ", ") + name;
    }
  }

  Settings settings;
  std::string without_effect;  // their names

 private:
  bool translate(const std::string& name, const casadi::GenericType& value) {
    const std::string word = value_text(name, value);
    const auto limit = [&](const std::string& option, double least, double most) {
      if (value.is_string()) casadi_error("Keel: the option ipopt." + name + " must be a number");
      const double number = value.to_double();
      double& smallest = limits_.try_emplace(option, most).first->second;
      smallest = std::min(smallest, number > 0 ? std::max(number, least) : number);
      settings[option] = value_text(name, smallest);
    };
    if (name == "tol" || name == "acceptable_tol") {
      limit(name, 1e-16, 0.1);
    } else if (name == "max_iter") {
      limit(name, 0, 2e9);
    } else if (name == "max_cpu_time" || name == "max_wall_time") {
      limit("max_wall_time", 0, casadi::inf);
    } else if (name == "limited_memory_max_history") {
      limit("lbfgs_memory", 1, 200);
    } else if (name == "hessian_approximation") {
      settings["hessian"] = word == "limited-memory" ? "lbfgs" : word;
    } else if (name == "warm_start_init_point") {
      settings["warm_start"] = word;
    } else if (name == "nlp_scaling_method") {
      settings["scaling"] = word == "none" ? "none" : "auto";
    } else if (name == "print_level") {
      settings[name] = value.to_int() >= 5 ? "2" : value.to_int() >= 3 ? "1" : "0";
    } else if (name == "obj_scaling_factor" && value.to_double() < 0) {
      casadi_error("Keel: a negative ipopt.obj_scaling_factor is not taken; minimize -f instead");
    } else {
      return name == "sb";  // there is no banner to suppress
    }
    return true;
  }

  std::map<std::string, double> limits_;
};

}  // namespace keel_casadi
