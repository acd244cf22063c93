#include "methods/regsqp/regsqp.hpp"

#include "methods/regsqp/direct.hpp"
#if __has_include("methods/regsqp/iterative.hpp")
#include "methods/regsqp/iterative.hpp"
#else
#define make_iterative_regsqp make_direct_regsqp
#endif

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
