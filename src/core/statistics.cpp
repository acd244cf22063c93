#include "core/statistics.hpp"

#include <iterator>

namespace keel {
namespace {

// One of the two members is set.
struct Field {
  const char* name;
  double Statistics::*real;
  std::int64_t Statistics::*count;
};

constexpr Field real(const char* name, double Statistics::*member) {
  return {name, member, nullptr};
}

constexpr Field count(const char* name, std::int64_t Statistics::*member) {
  return {name, nullptr, member};
}

constexpr Field kFields[] = {
    real("objective", &Statistics::objective),
    real("violation", &Statistics::violation),
    real("stationarity", &Statistics::stationarity),
    count("iterations", &Statistics::iterations),
    count("attempts", &Statistics::attempts),
    count("objective_evals", &Statistics::objective_evals),
    count("gradient_evals", &Statistics::gradient_evals),
    count("constraint_evals", &Statistics::constraint_evals),
    count("jacobian_evals", &Statistics::jacobian_evals),
    count("hessian_evals", &Statistics::hessian_evals),
    count("jacobian_products", &Statistics::jacobian_products),
    count("hessian_products", &Statistics::hessian_products),
    count("preconditioner_products", &Statistics::preconditioner_products),
    count("analyses", &Statistics::analyses),
    count("factorizations", &Statistics::factorizations),
    count("reductions", &Statistics::reductions),
    real("solve_seconds", &Statistics::solve_seconds),
    real("callback_seconds", &Statistics::callback_seconds),
    count("starts", &Statistics::starts),
    count("residual_evals", &Statistics::residual_evals),
    count("residual_jacobian_evals", &Statistics::residual_jacobian_evals),
    count("residual_products", &Statistics::residual_products),
};

}  // namespace

void Statistics::add_counts(const Statistics& other) {
  for (const Field& field : kFields) {
    if (field.count != nullptr && field.count != &Statistics::reductions)
      this->*field.count += other.*field.count;
  }
  callback_seconds += other.callback_seconds;
}

std::optional<double> Statistics::find(std::string_view name) const {
  for (const Field& field : kFields) {
    if (name != field.name) continue;
    return field.real != nullptr ? this->*field.real : static_cast<double>(this->*field.count);
  }
  return std::nullopt;
}

const char* Statistics::name(int index) {
  return index >= 0 && index < std::ssize(kFields) ? kFields[index].name : nullptr;
}

}  // namespace keel
