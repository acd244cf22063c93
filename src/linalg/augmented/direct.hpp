// The back ends of the augmented system that factor a stored Jacobian. Each analyses the pattern
// once, and raises `factorizations` at each prepare(). The arguments must outlive the system.
#pragma once

#include <memory>

#include "linalg/augmented/system.hpp"
#include "linalg/factor_control.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// KktSolver on the whole matrix. A dense row or column of J does no harm.
std::unique_ptr<AugmentedSystem> make_ldl_system(const Pattern& jacobian,
                                                 std::int64_t& factorizations, int threads = 1,
                                                 FactorControl& control = FactorControl::none());

// QR of [J'; delta I], with the corrected semi-normal equations. It never forms J J', but a dense
// column of J fills R, and it allocates at every call.
std::unique_ptr<AugmentedSystem> make_qr_system(const Pattern& jacobian,
                                                std::int64_t& factorizations,
                                                FactorControl& control = FactorControl::none());

}  // namespace keel
