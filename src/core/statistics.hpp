// The figures of one solve. Counts include inner iterations, second attempts and all starts.
#pragma once

#include <optional>
#include <string_view>

#include "linalg/vector.hpp"

namespace keel {

struct Statistics {
  double objective = kNaN;
  double violation = kNaN;
  double stationarity = kNaN;
  std::int64_t iterations = 0;
  std::int64_t attempts = 0;
  std::int64_t starts = 0;
  std::int64_t objective_evals = 0;
  std::int64_t gradient_evals = 0;
  std::int64_t constraint_evals = 0;
  std::int64_t jacobian_evals = 0;
  std::int64_t hessian_evals = 0;
  std::int64_t jacobian_products = 0;
  std::int64_t hessian_products = 0;
  std::int64_t preconditioner_products = 0;
  std::int64_t residual_evals = 0;
  std::int64_t residual_jacobian_evals = 0;
  std::int64_t residual_products = 0;
  std::int64_t analyses = 0;
  std::int64_t factorizations = 0;
  std::int64_t reductions = 0;
  double solve_seconds = 0;
  double callback_seconds = 0;

  // Adds the counts of another start, and its seconds in callbacks.
  void add_counts(const Statistics& other);

  std::optional<double> find(std::string_view name) const;

  // Null past the last.
  static const char* name(int index);
};

}  // namespace keel
