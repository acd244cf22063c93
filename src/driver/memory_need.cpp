#include "driver/memory_need.hpp"

namespace keel {
namespace {

// Roughly what a method keeps: for each entry of the derivatives, and for each variable or
// constraint. Differences keep two more estimates of each entry.
constexpr double kBytesPerEntry = 40;
constexpr double kBytesPerDifferencedEntry = 76;
constexpr double kBytesPerRow = 500;

}  // namespace

MemoryNeed memory_need(const Problem& problem, const Plan& plan) {
  const double vectors = kBytesPerRow * (1.0 * problem.n + problem.m);
  if (!problem.jacobian_in_use() && !problem.jacobian_product) {
    const double dense = kBytesPerDifferencedEntry * problem.n * problem.m;
    if (dense > vectors) {
      return {"the Jacobian, which is dense because it has no pattern", dense,
              "Give its pattern to keel_set_jacobian, or its products to "
              "keel_set_jacobian_products."};
    }
  }
  double entries = 0;
  if (problem.jacobian_in_use()) entries += problem.jacobian_in_use()->pattern.nonzeros();
  if (plan.offers.hessian_matrix) entries += problem.hessian_in_use()->pattern.nonzeros();
  if (kBytesPerEntry * entries > vectors) {
    return {"the copies of the Jacobian and the Hessian", kBytesPerEntry * entries,
            "Leave entries that are always zero out of the patterns, or give products in place of "
            "the matrices."};
  }
  return {"the vectors of the solve", vectors,
          "Free some memory, or lower lbfgs_memory if the Hessian is approximated."};
}

}  // namespace keel
