// Imported functions: those that a model takes from the shared libraries named in AMPLFUNC.
#pragma once

#include <memory>
#include <string>

#include "expression/function_source.hpp"

namespace keel::ampl {

using expression::FunctionCall;

// The AMPL Solver Library loads the libraries, and offers them the services that they expect of a
// solver. In a build without it, no function can be found.
class FunctionLibrary final : public expression::FunctionSource {
 public:
  FunctionLibrary();
  ~FunctionLibrary() override;
  FunctionLibrary(const FunctionLibrary&) = delete;
  FunctionLibrary& operator=(const FunctionLibrary&) = delete;

  const void* find(const std::string& name, const FunctionCall& call) override;
  bool evaluate(const void* function, int order, FunctionCall& call) override;

 private:
  struct Loader;
  std::unique_ptr<Loader> loader_;
};

}  // namespace keel::ampl
