// Imported functions: those that a model takes from the shared libraries named in AMPLFUNC.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace keel::ampl {

// The arguments and results of one call, in the layout of AMPL's interface for such functions.
struct FunctionCall {
  std::vector<int> positions;  // of each argument: k for numbers[k], and -k - 1 for strings[k]
  std::vector<double> numbers;
  std::vector<const char*> strings;
  std::vector<char> is_constant;  // of each number: its derivatives are not needed

  double value = 0;
  std::vector<double> gradient;  // by each number
  std::vector<double> hessian;   // entry (i, j), with j <= i, is at i (i + 1) / 2 + j
};

// The AMPL Solver Library loads the libraries, and offers them the services that they expect of a
// solver. In a build without it, no function can be found.
class FunctionLibrary {
 public:
  FunctionLibrary();
  ~FunctionLibrary();
  FunctionLibrary(const FunctionLibrary&) = delete;
  FunctionLibrary& operator=(const FunctionLibrary&) = delete;

  // Throws std::runtime_error if there is no such function, or it does not take these arguments.
  const void* find(const std::string& name, const FunctionCall& call);

  // Computes the value and the derivatives up to `order`. False if the function reports an error.
  bool evaluate(const void* function, int order, FunctionCall& call);

 private:
  struct Loader;
  std::unique_ptr<Loader> loader_;
};

}  // namespace keel::ampl
