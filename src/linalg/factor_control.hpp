// What the factorizations ask of the solve that they serve.
#pragma once

#include <cstdint>

namespace keel {

// The choices of the option `factorization`, in its order.
enum class Factorization : std::uint8_t { kAuto, kBuiltin, kSuiteSparse };

// Whether this build links CHOLMOD and SPQR, which kSuiteSparse needs.
bool has_gpl_libraries();

// The code that does one numeric factorization.
enum class Kernel : std::uint8_t {
  kSimplicial,
  kMultifrontal,
  kCholmodLdl,
  kCholmodCholesky,
  kSpqrLeastSquares,
  kSpqrSquare,
  kBuiltinQr,
};
inline constexpr int kKernelCount = 7;

// For the log.
const char* kernel_name(Kernel kernel);

// What a KktSolver spends its time on.
enum class KktTask : std::uint8_t { kAnalysis, kFactor, kSolve };
inline constexpr int kKktTaskCount = 3;

class FactorControl {
 public:
  // One that leaves the choice to the solver, and never interrupts.
  static FactorControl& none();

  virtual Factorization factorization() const { return Factorization::kAuto; }

  // Each kernel calls this as it starts a factorization.
  virtual void count(Kernel /*kernel*/) {}

  virtual void add_seconds(KktTask /*task*/, double /*seconds*/) {}

  // Called every few milliseconds of long work, from any thread. May throw to abandon that work;
  // the solver then needs a new factorization.
  virtual void check_interrupt() const {}

 protected:
  ~FactorControl() = default;
};

}  // namespace keel
