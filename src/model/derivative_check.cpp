#include "model/derivative_check.hpp"

#include <random>

#include "core/common_options.hpp"
#include "model/derivative_probe.hpp"
#include "model/user_model.hpp"

namespace keel {
namespace {

// Errors hide at a start such as x = 0, and kinks sit there, so the check is made a little away:
// by this share of each variable's size, or a much smaller one if the model is undefined there.
constexpr double kOffset = 1e-2;
constexpr double kRetreats[] = {1, 1e-3, 1e-6, 1e-9, 1e-12};

// Not 1, so that a Hessian that ignores its weight is caught.
constexpr double kWeight = 0.75;

// Of a first derivative that is itself found by differences.
constexpr double kDifferenceAccuracy = 1e-9;

enum class Rows { kNone, kConstraints, kVariables };

// How to speak of a derivative's entries.
struct Subject {
  std::string name;
  Rows rows = Rows::kNone;
  const Pattern* pattern = nullptr;
};

// All that the user gave, whatever a solve will use of it.
Offers everything_in(const Problem& problem) {
  return {.jacobian_matrix = problem.jacobian_pattern || !problem.jacobian_product,
          .hessian_matrix = static_cast<bool>(problem.hessian),
          .hessian_products = problem.hessian || problem.hessian_product,
          .preconditioner = static_cast<bool>(problem.preconditioner)};
}

class Check {
 public:
  Check(const Problem& problem, Context& context)
      : model_(problem, everything_in(problem), problem.m > 0, context),
        problem_(problem),
        context_(context),
        n_(problem.n),
        m_(problem.m) {}

  std::string worst_first_derivative(View x, View sizes, bool with_gradient) {
    quiet_ = true;
    if (!choose_point(x, sizes)) return "";
    if (with_gradient) check_gradient();
    check_constraints();
    return worst_;
  }

  bool run(View start) {
    if (!choose_point(start, Vector(n_, 1))) {
      say("nothing was checked, since the model is undefined around the start.");
      return false;
    }
    check_gradient();
    check_constraints();

    // Second derivatives are compared with differences of the first, which must be right.
    if (worst_error_ == 0) {
      check_hessian(" of the objective (weight 0.75, y = 0)", kWeight, Vector(m_, 0));
      if (m_ > 0) {
        check_hessian(" of the constraints (weight 0, random y)", 0, random_vector(m_));
      }
    }
    if (worst_error_ > 0) {
      throw Error(KEEL_ERROR_ARGUMENT, text("the derivative check failed near the start: ", worst_,
                                            "; print_level=1 lists further entries"));
    }
    return compared_ && !skipped_;
  }

 private:
  void say(const std::string& line) const {
    if (!quiet_) context_.log.write(KEEL_LOG_SUMMARY, "Derivative check: ", line);
  }

  // Entries of size 1/2 to 1 and either sign, the same on every platform.
  Vector random_vector(Index size) {
    Vector v(size);
    for (double& entry : v) {
      const double u = static_cast<double>(random_()) / std::minstd_rand::modulus;
      entry = u < 0.5 ? u - 1 : u;
    }
    return v;
  }

  // Moves each variable towards its farther bound, which leaves room for central differences.
  bool choose_point(View start, View sizes) {
    const Bounds& bounds = model_.bounds();
    Vector c(m_);
    x_.resize(n_);
    for (const double retreat : kRetreats) {
      direction_ = random_vector(n_);
      for (Index j = 0; j < n_; ++j) {
        const double size = retreat * std::max(sizes[j], std::abs(start[j]));
        direction_[j] *= std::min(size, bounds.upper[j] - bounds.lower[j]);
        const bool up = bounds.upper[j] - start[j] >= start[j] - bounds.lower[j];
        x_[j] = start[j] + (up ? kOffset : -kOffset) * std::abs(direction_[j]);
      }
      double f = 0;
      if (model_.objective(x_, f) && model_.constraints(x_, c)) return true;
    }
    return false;
  }

  // A function with one value, and its claimed gradient.
  void compare_scalar(const std::string& name, const std::function<bool(View, Span)>& function,
                      View gradient) {
    compare({name}, {1, function, [&](View v, Span out) { out[0] = dot(gradient, v); }});
  }

  void check_gradient() {
    Vector g(n_);
    if (!problem_.gradient || !defined("gradient", model_.gradient(x_, g))) return;
    compare_scalar(
        "gradient", [&](View x, Span out) { return model_.objective(x, out[0]); }, g);
  }

  void check_constraints() {
    if (m_ > 0) check_jacobian();
    if (m_ > 0 && problem_.jacobian_product) check_jacobian_products();
  }

  // A pattern given without values can lack entries too.
  void check_jacobian() {
    if (!problem_.jacobian_pattern) return;
    const Pattern& pattern = model_.jacobian_pattern();
    Vector values(pattern.nonzeros());
    if (!defined("Jacobian", model_.jacobian(x_, values))) return;
    compare({"Jacobian", Rows::kConstraints, &pattern},
            {m_, [&](View x, Span out) { return model_.constraints(x, out); },
             [&](View v, Span out) { multiply(pattern, values, v, out); },
             problem_.jacobian ? kEpsilon : kDifferenceAccuracy});
  }

  // A model that offers the matrix would form the products from it, not call the user's.
  void check_jacobian_products() {
    UserModel model(problem_, Offers{}, true, context_);
    compare({"Jacobian product", Rows::kConstraints},
            {m_, [&](View x, Span out) { return model.constraints(x, out); },
             [&](View v, Span out) { model.jacobian_product(x_, v, out); }});

    // J'u is the gradient of u'c.
    const Vector u = random_vector(m_);
    Vector c(m_);
    Vector gradient(n_);
    model.jacobian_transposed_product(x_, u, gradient);
    const auto weighted_sum = [&](View x, Span out) {
      if (!model.constraints(x, c)) return false;
      out[0] = dot(u, c);
      return true;
    };
    compare_scalar("transposed Jacobian product (with a random vector)", weighted_sum, gradient);
  }

  void check_hessian(const char* part, double weight, const Vector& y) {
    const auto lagrangian_gradient = [&](View x, Span out) {
      if (weight != 0) {
        if (!model_.gradient(x, out)) return false;
        scale(weight, out);
        return true;
      }
      try {
        model_.jacobian_transposed_product(x, y, out);
      } catch (const UndefinedProduct&) {
        return false;
      }
      return true;
    };
    const bool exact = weight != 0 ? static_cast<bool>(problem_.gradient)
                                   : problem_.jacobian || problem_.jacobian_product;
    Claim claim{n_, lagrangian_gradient, {}, exact ? kEpsilon : kDifferenceAccuracy};

    if (problem_.hessian && model_.offers().hessian_matrix) {
      const Pattern& pattern = model_.hessian_pattern();
      Vector values(pattern.nonzeros());
      claim.product = [&](View v, Span out) { multiply(pattern, Symmetric{values}, v, out); };
      if (defined("Hessian", model_.hessian(x_, weight, y, values))) {
        compare({text("Hessian", part), Rows::kVariables, &pattern}, claim);
      }
    }
    if (problem_.hessian_product && model_.offers().hessian_products) {
      claim.product = [&](View v, Span out) { model_.hessian_product(x_, weight, y, v, out); };
      compare({text("Hessian product", part), Rows::kVariables}, claim);
    }
  }

  bool defined(const char* name, bool evaluated) {
    skipped_ = skipped_ || !evaluated;
    if (!evaluated) say(text("the ", name, " is undefined near the start, and was not checked."));
    return evaluated;
  }

  void compare(const Subject& subject, Claim claim) {
    claim.precision = context_.options[option::kFunctionPrecision];
    const ProbeFindings findings = probe_derivative(claim, x_, direction_);
    compared_ = true;
    skipped_ = skipped_ || !findings.complete;
    if (findings.mismatches.empty()) {
      say(text("the ", subject.name, " agrees with differences",
               findings.complete ? "." : " where they are defined."));
    }
    for (const Mismatch& mismatch : findings.mismatches) {
      const std::string sentence = describe(subject, mismatch);
      say(sentence + ".");
      if (mismatch.error <= worst_error_) continue;
      worst_error_ = mismatch.error;
      worst_ = sentence;
    }
  }

  std::string describe(const Subject& subject, const Mismatch& wrong) const {
    std::string place = problem_.variable_label(wrong.column);
    if (subject.rows != Rows::kNone) {
      place = text(subject.rows == Rows::kConstraints ? problem_.constraint_label(wrong.row)
                                                      : problem_.variable_label(wrong.row),
                   " and ", place);
    }
    const std::string fault = in_pattern(subject, wrong) ? text("is ", wrong.claimed)
                                                         : text("is missing from the pattern");
    return text("in the ", subject.name, ", the entry for ", place, " ", fault,
                ", but differences give ", wrong.measured);
  }

  static bool in_pattern(const Subject& subject, const Mismatch& wrong) {
    if (subject.pattern == nullptr) return true;
    Index i = wrong.row;
    Index j = wrong.column;
    if (subject.rows == Rows::kVariables && i > j) std::swap(i, j);
    const auto first = subject.pattern->indices.begin();
    return std::binary_search(first + subject.pattern->starts[j],
                              first + subject.pattern->starts[j + 1], i);
  }

  UserModel model_;
  const Problem& problem_;
  Context& context_;
  Index n_;
  Index m_;
  std::minstd_rand random_{20260101};
  Vector x_;
  Vector direction_;
  double worst_error_ = 0;
  std::string worst_;
  bool quiet_ = false;
  bool compared_ = false;  // some derivative was compared with differences
  bool skipped_ = false;   // some derivative, or a part of one, was undefined
};

}  // namespace

bool check_derivatives(const Problem& problem, View x, Context& context) {
  if (problem.fit != nullptr) {
    const bool residuals_agree = check_derivatives(problem.fit->only_residuals(), x, context);
    return check_derivatives(problem.fit->without_residuals(), x, context) || residuals_agree;
  }
  try {
    return Check(problem, context).run(x);
  } catch (const UndefinedProduct&) {
    context.log.write(KEEL_LOG_SUMMARY,
                      "Derivative check: given up, since a product is undefined near the start.");
    return false;
  }
}

std::string wrong_first_derivative(const Problem& problem, View x, View sizes, bool with_gradient,
                                   Context& context) {
  if (problem.fit != nullptr) {
    const std::string wrong =
        wrong_first_derivative(problem.fit->without_residuals(), x, sizes, with_gradient, context);
    return !wrong.empty() || !with_gradient
               ? wrong
               : wrong_first_derivative(problem.fit->only_residuals(), x, sizes, false, context);
  }
  try {
    return Check(problem, context).worst_first_derivative(x, sizes, with_gradient);
  } catch (const UndefinedProduct&) {
    return "";
  }
}

}  // namespace keel
