#include "model.hpp"

#include <cmath>
#include <cstring>

#include "core/text.hpp"
#include "core/utf8.hpp"
#include "endings.hpp"

namespace keel::ipopt {
namespace {

constexpr double kNoBound = std::numeric_limits<double>::infinity();
constexpr std::size_t kLongestName = 255;  // bytes that keel_set_variable_names takes

void require_answer(bool answered, const char* method) {
  if (!answered) throw Refusal{Ipopt::Unrecoverable_Exception, text(method, " returned false")};
}

void require_defined(bool defined) {
  if (!defined) throw Undefined{};
}

// Compares bits, so that -0 differs from 0, as it may for the model.
bool replace_if_changed(Input values, Numbers& kept, bool& known) {
  if (known &&
      (values.empty() || std::memcmp(values.data(), kept.data(), values.size_bytes()) == 0)) {
    return false;
  }
  kept.assign(values.begin(), values.end());
  known = true;
  return true;
}

void translate_bounds(const char* what, int base, const Settings& settings, Numbers& lower,
                      Numbers& upper) {
  for (std::size_t k = 0; k < lower.size(); ++k) {
    if (lower[k] > upper[k]) {
      throw Refusal{Ipopt::Invalid_Problem_Definition,
                    text("the lower bound of ", what, " ", k + base, ", ", lower[k],
                         ", is above its upper bound, ", upper[k])};
    }
    if (lower[k] <= std::max(settings.lower_infinity, -KEEL_INFINITY)) lower[k] = -kNoBound;
    if (upper[k] >= std::min(settings.upper_infinity, KEEL_INFINITY)) upper[k] = kNoBound;
  }
}

void require_finite(const char* what, int base, const Numbers& values) {
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (std::isfinite(values[k])) continue;
    throw Refusal{Ipopt::Invalid_Number_Detected,
                  text("entry ", k + base, " of the starting ", what, " is ", values[k])};
  }
}

// `ask` has the TNLP write `count` rows and columns. Those it leaves out stay out of range.
template <class Ask>
bool read_triplets(int count, Model::Triplets& triplets, Ask ask) {
  std::vector<Ipopt::Index> rows(count, -1), columns(count, -1);
  if (!ask(address_of(rows), address_of(columns))) return false;
  triplets.rows.assign(rows.begin(), rows.end());
  triplets.columns.assign(columns.begin(), columns.end());
  return true;
}

std::vector<std::string> names_in(const Model::Metadata& metadata, int count) {
  const auto entry = metadata.strings.find("idx_names");
  if (entry == metadata.strings.end() || std::ssize(entry->second) != count) return {};
  std::vector<std::string> names = entry->second;
  for (std::string& name : names) name.resize(whole_characters(name, kLongestName).size());
  return names;
}

}  // namespace

Model::Model(Ipopt::TNLP& problem, const Settings& settings)
    : tnlp(problem), objective_scale(settings.objective_scale), settings_(settings) {
  int jacobian_count = 0;
  int hessian_count = 0;
  Ipopt::TNLP::IndexStyleEnum style = Ipopt::TNLP::C_STYLE;
  require_answer(tnlp.get_nlp_info(n, m, jacobian_count, hessian_count, style), "get_nlp_info");
  if (!settings.has_hessian) hessian_count = 0;
  if (std::min({n, m, jacobian_count, hessian_count}) < 0) {
    throw Refusal{
        Ipopt::Invalid_Problem_Definition,
        text("a size is negative: there are ", n, " variables, ", m, " constraints, ",
             jacobian_count, " entries of the Jacobian and ", hessian_count, " of the Hessian")};
  }
  base = style == Ipopt::TNLP::FORTRAN_STYLE ? 1 : 0;
  if (!tnlp.get_var_con_metadata(n, of_x.strings, of_x.integers, of_x.numbers, m, of_g.strings,
                                 of_g.integers, of_g.numbers)) {
    of_x = of_g = {};
  }
  read_bounds();
  read_patterns(jacobian_count, hessian_count);
  read_scaling();
}

void Model::read_bounds() {
  x_lower.assign(n, -kNoBound);
  x_upper.assign(n, kNoBound);
  g_lower.assign(m, -kNoBound);
  g_upper.assign(m, kNoBound);
  require_answer(tnlp.get_bounds_info(n, address_of(x_lower), address_of(x_upper), m,
                                      address_of(g_lower), address_of(g_upper)),
                 "get_bounds_info");
  translate_bounds("variable", base, settings_, x_lower, x_upper);
  translate_bounds("constraint", base, settings_, g_lower, g_upper);
}

void Model::read_patterns(int jacobian_count, int hessian_count) {
  const auto ask_jacobian = [&](int* rows, int* columns) {
    return tnlp.eval_jac_g(n, nullptr, false, m, jacobian_count, rows, columns, nullptr);
  };
  require_answer(m == 0 || read_triplets(jacobian_count, jacobian, ask_jacobian),
                 "eval_jac_g, asked for its pattern,");

  const auto ask_hessian = [&](int* rows, int* columns) {
    return tnlp.eval_h(n, nullptr, false, 0, m, nullptr, false, hessian_count, rows, columns,
                       nullptr);
  };
  if (settings_.has_hessian && !read_triplets(hessian_count, hessian, ask_hessian)) {
    throw Refusal{Ipopt::Invalid_Option,
                  "eval_h is missing, or returned false when asked for its pattern; without it, "
                  "set hessian_approximation to limited-memory"};
  }
  // Ipopt sums (i, j) and (j, i), which Keel refuses unless both are in one triangle.
  for (std::size_t k = 0; k < hessian.rows.size(); ++k) {
    if (hessian.rows[k] < hessian.columns[k]) std::swap(hessian.rows[k], hessian.columns[k]);
  }
}

void Model::read_scaling() {
  if (settings_.user_scaling) {
    double factor = 1;
    bool scales_x = false;
    bool scales_g = false;
    x_scales.assign(n, 1);
    g_scales.assign(m, 1);
    require_answer(tnlp.get_scaling_parameters(factor, scales_x, n, address_of(x_scales), scales_g,
                                               m, address_of(g_scales)),
                   "nlp_scaling_method is user-scaling, but get_scaling_parameters");
    objective_scale *= factor;
    if (!scales_x) x_scales.clear();
    if (!scales_g) g_scales.clear();
  }
  if (objective_scale == 0) {
    throw Refusal{Ipopt::Invalid_Option, "the scale factor of the objective must not be 0"};
  }
}

void Model::load_into(Solver& solver) {
  solver.set_index_base(base);
  load_names(solver);
  solver.set_variable_bounds(x_lower, x_upper);
  solver.set_constraint_bounds(g_lower, g_upper);

  // A factor of 1 or -1 says nothing of the objective's size, so Keel may choose its own.
  const double size = std::abs(objective_scale);
  solver.set_scaling(size == 1 ? 0 : size, x_scales, g_scales);

  std::vector<std::int64_t> linear;
  for (int i = 0; i < m; ++i) {
    if (g_lower[i] == g_upper[i] ? settings_.linear_equations : settings_.linear_inequalities) {
      linear.push_back(i + base);
    }
  }
  solver.set_linear_constraints(linear);
  load_functions(solver);
  load_start(solver);
}

void Model::load_names(Solver& solver) {
  solver.set_variable_names(names_in(of_x, n));
  solver.set_constraint_names(names_in(of_g, m));
}

// Keel derives the bounds' multipliers from x and lambda, so it needs no start for them.
void Model::load_start(Solver& solver) {
  const bool warm = settings_.warm_start;
  Numbers x(n), z_lower(n), z_upper(n), lambda(m);
  require_answer(tnlp.get_starting_point(n, true, address_of(x), warm, address_of(z_lower),
                                         address_of(z_upper), m, warm, address_of(lambda)),
                 "get_starting_point");
  require_finite("point", base, x);
  if (warm) require_finite("multipliers", base, lambda);
  for (double& multiplier : lambda) multiplier *= sense();

  // The C function tells "no multipliers given" from "the multipliers of no constraints".
  const double* const y = warm ? address_of(lambda) : nullptr;
  if (const int code = keel_set_start(solver.handle(), address_of(x), y, nullptr); code < 0) {
    throw Error(code, solver.message());
  }
}

void Model::load_functions(Solver& solver) {
  const auto objective = [this](Input x) {
    const bool moved = move_to(x);
    double f = 0;
    require_defined(tnlp.eval_f(n, address_of(x_), moved, f));
    return sense() * f;
  };
  const auto gradient = [this](Input x, Output out) {
    const bool moved = move_to(x);
    require_defined(tnlp.eval_grad_f(n, address_of(x_), moved, address_of(out)));
    if (sense() < 0) std::ranges::transform(out, out.begin(), std::negate());
  };
  solver.set_objective(objective, settings_.has_gradient ? gradient : Solver::Values());

  const auto hessian_values = [this](Input x, double weight, Input y, Output out) {
    const bool moved = move_to(x);
    const bool changed = change_lambda(y);
    require_defined(tnlp.eval_h(n, address_of(x_), moved, sense() * weight, m, address_of(lambda_),
                                changed, static_cast<int>(out.size()), nullptr, nullptr,
                                address_of(out)));
  };
  solver.set_hessian(hessian.rows, hessian.columns,
                     settings_.has_hessian ? hessian_values : Solver::Hessian());
  if (m == 0) return;

  solver.set_constraints([this](Input x, Output out) {
    const bool moved = move_to(x);
    require_defined(tnlp.eval_g(n, address_of(x_), moved, m, out.data()));
  });
  const auto jacobian_values = [this](Input x, Output out) {
    const bool moved = move_to(x);
    require_defined(tnlp.eval_jac_g(n, address_of(x_), moved, m, static_cast<int>(out.size()),
                                    nullptr, nullptr, address_of(out)));
  };
  solver.set_jacobian(jacobian.rows, jacobian.columns,
                      settings_.has_jacobian ? jacobian_values : Solver::Values());
}

bool Model::differentiate(Input x, Input lambda, Numbers& out) {
  if (!settings_.has_gradient || (m > 0 && !settings_.has_jacobian)) return false;
  out.assign(n, 0);
  const bool moved = move_to(x);
  if (!tnlp.eval_grad_f(n, address_of(x_), moved, address_of(out))) return false;
  Numbers values(jacobian.rows.size());
  if (m > 0 && !tnlp.eval_jac_g(n, address_of(x_), false, m, static_cast<int>(values.size()),
                                nullptr, nullptr, address_of(values))) {
    return false;
  }
  for (std::size_t k = 0; k < values.size(); ++k) {
    out[jacobian.columns[k] - base] += values[k] * lambda[jacobian.rows[k] - base];
  }
  return true;
}

bool Model::move_to(Input x) { return replace_if_changed(x, x_, has_x_); }

bool Model::change_lambda(Input y) { return replace_if_changed(y, lambda_, has_lambda_); }

}  // namespace keel::ipopt
