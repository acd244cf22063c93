#include "linalg/factor_control.hpp"

#include <array>

namespace keel {

const char* kernel_name(Kernel kernel) {
  constexpr std::array<const char*, kKernelCount> kNames = {
      "built-in simplicial LDL'",    "built-in multifrontal LDL'", "CHOLMOD simplicial LDL'",
      "CHOLMOD supernodal Cholesky", "SPQR least squares",         "SPQR of the KKT matrix",
      "built-in multifrontal QR"};
  return kNames[static_cast<std::size_t>(kernel)];
}

FactorControl& FactorControl::none() {
  struct Defaults final : FactorControl {};
  static Defaults defaults;
  return defaults;
}

}  // namespace keel
