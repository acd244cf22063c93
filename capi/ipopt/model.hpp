// A TNLP as one solve sees it: its data, read and checked, and its functions, called by Ipopt's
// rules. Keel minimizes sense() * f.
#pragma once

#include <keel/keel.hpp>
#include <vector>

#include "IpTNLP.hpp"
#include "settings.hpp"

namespace keel::ipopt {

using Numbers = std::vector<double>;

// Never null, since a null array of values asks a callback for its pattern.
template <class Range>
auto* address_of(Range&& values) {
  static thread_local std::remove_cvref_t<decltype(*values.data())> unused{};
  return values.empty() ? &unused : values.data();
}

class Model {
 public:
  struct Triplets {
    std::vector<std::int64_t> rows, columns;
  };

  struct Metadata {
    Ipopt::TNLP::StringMetaDataMapType strings;
    Ipopt::TNLP::IntegerMetaDataMapType integers;
    Ipopt::TNLP::NumericMetaDataMapType numbers;
  };

  // Throws a Refusal if the TNLP does not describe itself.
  Model(Ipopt::TNLP& problem, const Settings& settings);

  // Gives the solver the whole problem and the start. Its callbacks then point at this object.
  void load_into(Solver& solver);

  // grad f + J'lambda, for the TNLP's own f. False if a derivative is undefined or not given.
  bool differentiate(Input x, Input lambda, Numbers& out);

  double sense() const { return objective_scale < 0 ? -1 : 1; }
  bool fixed(std::size_t j) const { return x_lower[j] == x_upper[j]; }

  Ipopt::TNLP& tnlp;
  int n = 0, m = 0, base = 0;
  Numbers x_lower, x_upper, g_lower, g_upper;  // a missing bound is infinite
  double objective_scale;
  Numbers x_scales, g_scales;  // empty unless the program gave them
  Triplets jacobian, hessian;
  Metadata of_x, of_g;

 private:
  void read_bounds();
  void read_scaling();
  void read_patterns(int jacobian_count, int hessian_count);
  void load_start(Solver& solver);
  void load_functions(Solver& solver);
  void load_names(Solver& solver);

  // Each copies its argument, and says whether it differs from the last call's.
  bool move_to(Input x);
  bool change_lambda(Input y);

  const Settings& settings_;
  Numbers x_, lambda_;
  bool has_x_ = false, has_lambda_ = false;
};

}  // namespace keel::ipopt
