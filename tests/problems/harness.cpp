#include "problems/harness.hpp"

#include <sstream>
#include <stdexcept>
#include <utility>

namespace keel::test {
namespace {

Harness& self(void* user) { return *static_cast<Harness*>(user); }

bool by_differences(Form form) { return form == Form::kNoDerivatives || form == Form::kValuesOnly; }

const double* data_or_null(const Vector& v) { return v.empty() ? nullptr : v.data(); }

}  // namespace

bool Harness::Formed::stale(View x, View y, double weight) {
  bool changed = false;
  double* last = arguments.data();
  for (const View part : {x, y, View(&weight, 1)}) {
    for (const double value : part) changed = std::exchange(*last++, value) != value || changed;
  }
  return changed;
}

struct Harness::Callbacks {
  static int finish(void* user, Call call, const double* x, double* out, Index size) {
    const Harness& h = self(user);
    return h.intercept ? h.intercept(call, View(x, h.problem_.n), Span(out, size)) : KEEL_OK;
  }

  static int objective(const double* x, double* out, void* user) {
    *out = self(user).problem_.objective(x);
    return finish(user, Call::kObjective, x, out, 1);
  }

  static int gradient(const double* x, double* out, void* user) {
    self(user).problem_.gradient(x, out);
    return finish(user, Call::kGradient, x, out, self(user).problem_.n);
  }

  static int constraints(const double* x, double* out, void* user) {
    self(user).problem_.constraints(x, out);
    return finish(user, Call::kConstraints, x, out, self(user).problem_.m);
  }

  static int jacobian(const double* x, double* out, void* user) {
    self(user).problem_.jacobian(x, out);
    return finish(user, Call::kJacobian, x, out, self(user).problem_.jacobian_pattern.size());
  }

  static int hessian(const double* x, double weight, const double* y, double* out, void* user) {
    self(user).problem_.hessian(x, weight, y, out);
    return finish(user, Call::kHessian, x, out, self(user).problem_.hessian_pattern.size());
  }

  template <bool kTransposed>
  static int jacobian_product(const double* x, const double* v, double* out, void* user) {
    const TestProblem& p = self(user).problem_;
    const Index size = kTransposed ? p.n : p.m;
    if (const auto& own = kTransposed ? p.jacobian_transposed_product : p.jacobian_product) {
      own(x, v, out);
    } else {
      Vector& values = self(user).jacobian_.values;
      if (p.m > 0 && self(user).jacobian_.stale(View(x, p.n))) p.jacobian(x, values.data());
      const auto& to = kTransposed ? p.jacobian_pattern.columns : p.jacobian_pattern.rows;
      const auto& from = kTransposed ? p.jacobian_pattern.rows : p.jacobian_pattern.columns;
      std::fill_n(out, size, 0);
      for (Index k = 0; k < length(to); ++k) out[to[k]] += values[k] * v[from[k]];
    }
    return finish(user, kTransposed ? Call::kTransposedProduct : Call::kJacobianProduct, x, out,
                  size);
  }

  static int hessian_product(const double* x, double weight, const double* y, const double* v,
                             double* out, void* user) {
    const TestProblem& p = self(user).problem_;
    if (p.hessian_product) {
      p.hessian_product(x, weight, y, v, out);
    } else {
      Vector& values = self(user).hessian_.values;
      if (self(user).hessian_.stale(View(x, p.n), View(y, p.m), weight)) {
        p.hessian(x, weight, y, values.data());
      }
      std::fill_n(out, p.n, 0);
      for (Index k = 0; k < p.hessian_pattern.size(); ++k) {
        const std::int64_t i = p.hessian_pattern.rows[k];
        const std::int64_t j = p.hessian_pattern.columns[k];
        out[i] += values[k] * v[j];
        if (i != j) out[j] += values[k] * v[i];
      }
    }
    return finish(user, Call::kHessianProduct, x, out, p.n);
  }

  static int preconditioner(const double* x, const double* v, double* out, void* user) {
    self(user).problem_.preconditioner(x, v, out);
    return finish(user, Call::kPreconditioner, x, out, self(user).problem_.m);
  }

  static void log(int /*level*/, const char* line, void* user) {
    self(user).log_.append(line).append("\n");
  }
};

Harness::Harness(TestProblem problem, const std::string& options, Form form)
    : problem_(std::move(problem)), form_(form) {
  keel_solver* created = nullptr;
  require(keel_create(&created, problem_.n, problem_.m));
  handle_.reset(created);
  load();
  send_bounds();
  set_start(problem_.start);
  set(options);
}

void Harness::load() {
  const TestProblem& p = problem_;
  const bool first = !by_differences(form_);
  require(keel_set_log_callback(handle(), Callbacks::log, this));
  require(keel_set_objective(handle(), Callbacks::objective, first ? Callbacks::gradient : nullptr,
                             this));
  if (p.m > 0) require(keel_set_constraints(handle(), Callbacks::constraints, this));
  if (!p.linear_rows.empty()) {
    require(keel_set_linear_constraints(handle(), length(p.linear_rows), p.linear_rows.data()));
  }

  if (form_ == Form::kProducts || form_ == Form::kProductsNoHessian) {
    if (!p.jacobian_product) jacobian_ = {Vector(p.jacobian_pattern.size()), Vector(p.n + 1, kNaN)};
    if (!p.hessian_product)
      hessian_ = {Vector(p.hessian_pattern.size()), Vector(p.n + p.m + 1, kNaN)};
    require(keel_set_jacobian_products(handle(), Callbacks::jacobian_product<false>,
                                       Callbacks::jacobian_product<true>, this));
  } else if (p.m > 0 && form_ != Form::kValuesOnly) {
    require(keel_set_jacobian(handle(), p.jacobian_pattern.size(), p.jacobian_pattern.rows.data(),
                              p.jacobian_pattern.columns.data(),
                              first ? Callbacks::jacobian : nullptr, this));
  }
  if (p.preconditioner) require(keel_set_preconditioner(handle(), Callbacks::preconditioner, this));

  if (form_ == Form::kProducts) {
    require(keel_set_hessian_product(handle(), Callbacks::hessian_product, this));
  } else if (form_ == Form::kMatrices) {
    require(keel_set_hessian(handle(), p.hessian_pattern.size(), p.hessian_pattern.rows.data(),
                             p.hessian_pattern.columns.data(), Callbacks::hessian, this));
  }
}

void Harness::require(int code) const {
  if (code == KEEL_OK) return;
  throw std::runtime_error(handle_ ? keel_message(handle()) : keel_status_name(code));
}

void Harness::send_bounds() {
  require(keel_set_variable_bounds(handle(), problem_.lower.data(), problem_.upper.data()));
  require(
      keel_set_constraint_bounds(handle(), problem_.row_lower.data(), problem_.row_upper.data()));
}

void Harness::set(const std::string& options) {
  std::istringstream words(options);
  for (std::string word; words >> word;) {
    const std::size_t equals = word.find('=');
    require(
        keel_set_option(handle(), word.substr(0, equals).c_str(), word.substr(equals + 1).c_str()));
  }
}

void Harness::set_start(const Vector& x, const Vector& y, const Vector& z) {
  require(keel_set_start(handle(), data_or_null(x), data_or_null(y), data_or_null(z)));
}

Result Harness::solve() {
  log_.clear();
  fill(jacobian_.arguments, kNaN);  // the problem's data may have changed
  fill(hessian_.arguments, kNaN);
  Result result;
  result.status = keel_solve(handle());
  result.message = keel_message(handle());
  result.method = keel_get_method(handle());
  result.log = log_;
  result.by_differences = by_differences(form_);
  for (int k = 0; const char* name = keel_statistic_name(k); ++k) {
    double value = kNaN;
    keel_get_statistic(handle(), name, &value);
    result.statistics[name] = value;
  }
  if (result.status < 0) return result;
  result.x.resize(problem_.n);
  result.y.resize(problem_.m);
  result.z.resize(problem_.n);
  require(keel_get_solution(handle(), result.x.data(), result.y.data(), result.z.data()));
  return result;
}

Result solve(const TestProblem& problem, const std::string& options, Form form) {
  return Harness(problem, options, form).solve();
}

}  // namespace keel::test
