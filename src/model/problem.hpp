// What the user has said about the problem, through the C ABI.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/fit_control.hpp"
#include "core/iterate.hpp"
#include "keel/keel.h"
#include "linalg/sparse.hpp"
#include "model/residuals.hpp"

namespace keel {

namespace expression {
struct Formulas;
struct Kinks;
struct ProductRows;
}  // namespace expression

// A pattern, and how the user's array of values maps into it.
struct UserPattern {
  Pattern pattern;
  std::vector<Index> slots;  // the user's entry k is added to entry slots[k]; -1 drops it
  bool in_order = false;     // the user's array is the pattern's own, and `slots` is empty

  // For the Hessian: whether the user gave some entry in each row or column.
  std::vector<bool> mentioned;

  // The number of the user's entries, and where entry k goes.
  Index count() const { return in_order ? pattern.nonzeros() : length(slots); }
  Index slot(Index k) const { return in_order ? k : slots[k]; }

  bool operator==(const UserPattern&) const = default;
};

// Which patterns are to be found by probing.
struct PatternRequest {
  enum class Hessian {
    kNone,
    kNonzeros,     // of the user's Hessian
    kDifferences,  // one for differences
    kIfCheap,      // the same, but only if they would take few gradients
  };
  bool jacobian = false;
  Hessian hessian = Hessian::kNone;

  bool operator==(const PatternRequest&) const = default;
};

// What model/pattern_search has found for a request. These patterns take the place of the user's.
struct FoundPatterns {
  PatternRequest request;
  std::optional<UserPattern> jacobian;
  std::optional<UserPattern> hessian;
  double derivative_noise = 0;  // of the given first derivatives, as a share of their terms
  bool doubt_hessian = false;   // each Hessian by differences is checked against one more gradient

  bool operator==(const FoundPatterns&) const = default;
};

// An operation of a model made of expressions, at a point where the operation or its derivative is
// undefined although its arguments are defined.
struct DomainError {
  std::string operation;  // such as "log", "sqrt", "power" or "quotient"
  Index row = -1;         // a constraint that uses it, or -1 for the objective
  double value = 0;       // of the argument that is at fault

  // The open interval in which that argument must lie. Where there are two, as for a denominator,
  // it is the one nearer to `value`, or the positive one.
  double lower = -kInfinity;
  double upper = kInfinity;

  // The variables in the argument, and its derivatives by them; 0 where those are undefined.
  std::vector<Index> variables;
  Vector gradient;
};

// The expressions that f and c are made of, if any are.
struct ModelFormulas {
  const expression::Formulas* model = nullptr;
  std::function<Index(Index)> node;  // if they are rewritten: the node for one of the user's

  // What may be reformulated. Each is null if there is none.
  std::shared_ptr<const expression::Kinks> kinks;
  std::shared_ptr<const expression::ProductRows> products;
};

// A variable that complements a constraint, as keel_set_complementarity defines it. A reformulation
// may also pair two variables, of which at least one is then at its lower bound.
struct DeclaredPair {
  Index variable = 0;
  Index partner = 0;
  bool partner_is_row = true;

  bool operator==(const DeclaredPair&) const = default;
};

struct Problem {
  Problem(Index variables, Index constraints);

  Index n;
  Index m;
  int index_base = 0;
  Bounds bounds;

  Callback<keel_eval_fn> objective;
  Callback<keel_eval_fn> gradient;
  Callback<keel_eval_fn> constraints;
  Callback<keel_eval_fn> jacobian;
  Callback<keel_hessian_fn> hessian;
  Callback<keel_product_fn> jacobian_product;
  Callback<keel_product_fn> jacobian_transposed_product;
  Callback<keel_hessian_product_fn> hessian_product;
  Callback<keel_product_fn> preconditioner;
  Callback<keel_point_fn> new_point;

  // Whether one run of the user's code gives both f and c, so that they cost no more than either.
  bool evaluated_together = false;

  // Whether several threads may be in the callbacks at once, as the user has declared.
  bool thread_safe = false;

  // Optional. Gives a copy of this problem callbacks of its own, which another thread may call
  // while the original's are in use, and returns false if it cannot. `owned` keeps their data
  // alive.
  std::function<bool(Problem& copy)> for_thread;
  std::shared_ptr<void> owned;

  // Optional. Lists the operations that make f, c or their first derivatives undefined at x.
  // Such a model writes NaN for only those rows that are undefined, and returns KEEL_OK.
  Callback<void (*)(const double* x, std::vector<DomainError>& errors, void* user)> domain_errors;

  std::optional<UserPattern> jacobian_pattern;

  // The upper triangle, with the diagonal added. With no callback, it is one for differences.
  std::optional<UserPattern> hessian_pattern;
  mutable FoundPatterns found;
  std::vector<Index> linear_rows;
  std::vector<DeclaredPair> pairs;
  ModelFormulas formulas;
  std::optional<Residuals> residuals;
  const Residuals* one_norm = nullptr;  // the last rows, whose loss l1 is yet to be added to f
  FitControl* fit = nullptr;  // in the problem that has taken the residuals into its objective

  // The user's scale factors: 0 or empty where none were given.
  double objective_scale = 0;
  Vector variable_scales;
  Vector row_scales;

  std::vector<std::string> variable_names;
  std::vector<std::string> constraint_names;

  // In a derived problem this takes the place of the names, so that messages speak of the user's.
  std::function<std::string(bool row, Index index)> label;

  bool fixed(Index j) const {
    // Bounds a few roundings apart leave no interior to work in.
    constexpr double kRoundings = 16 * kEpsilon;
    const double width = bounds.upper[j] - bounds.lower[j];
    return width < kInfinity && width <= kRoundings * std::abs(bounds.lower[j]);
  }

  // The patterns that a solve uses.
  const std::optional<UserPattern>& jacobian_in_use() const {
    return found.jacobian ? found.jacobian : jacobian_pattern;
  }
  const std::optional<UserPattern>& hessian_in_use() const {
    return found.hessian ? found.hessian : hessian_pattern;
  }

  // Whether the Hessian's pattern shows that all functions are linear in this variable.
  bool linear_variable(Index j) const {
    const std::optional<UserPattern>& user = hessian_in_use();
    return user && !user->mentioned[j];
  }

  // Whether some first derivative must be taken by differences.
  bool differenced() const {
    return (objective && !gradient) || (m > 0 && !jacobian && !jacobian_product);
  }

  // For messages: "variable flow[3]" or "variable 7", "constraint balance" or "constraint 2".
  std::string variable_label(Index j) const;
  std::string constraint_label(Index i) const;
};

}  // namespace keel
