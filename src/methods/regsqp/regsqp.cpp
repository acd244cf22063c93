#include "methods/regsqp/regsqp.hpp"

#include "methods/regsqp/direct.hpp"
#include "methods/regsqp/iterative.hpp"

namespace keel {
namespace {

std::unique_ptr<Method> make_regsqp(const Environment& environment) {
  return environment.model.offers().jacobian_matrix ? make_direct_regsqp(environment)
                                                    : make_iterative_regsqp(environment);
}

}  // namespace

const MethodEntry kRegSqp = {
    .name = "regsqp", .make = make_regsqp, .needs_matrix = false, .interior = true};

}  // namespace keel
