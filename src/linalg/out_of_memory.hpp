// A failed allocation that says what needed how much, and what to try.
#pragma once

#include <array>
#include <new>

namespace keel {

struct MemoryNeed {
  const char* what;
  double bytes;  // an estimate for the whole of `what`
  const char* advice;
};

// Holds its own text, since no memory may be left for a string.
class OutOfMemory : public std::bad_alloc {
 public:
  explicit OutOfMemory(const MemoryNeed& need);
  const char* what() const noexcept override { return text_.data(); }

 private:
  std::array<char, 400> text_{};
};

// Runs `action`, and blames `need` for a failed allocation that nothing inside it has explained.
template <class Action>
decltype(auto) needing(const MemoryNeed& need, Action action) {
  try {
    return action();
  } catch (const OutOfMemory&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(need);
  }
}

// For any factor that does not fit.
inline constexpr const char* kFactorAdvice =
    "Leave entries that are always zero out of the patterns, or try hessian=lbfgs if the Hessian "
    "causes the fill, or linear_solver=iterative, which factors nothing.";

}  // namespace keel
