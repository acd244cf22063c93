// The imported functions that a model calls, as functions of the C ABI. Those take only numbers, so
// a string is passed as its place in a list.
#pragma once

#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ampl/function_library.hpp"
#include "ampl/index.hpp"
#include "keel/keel.h"

namespace keel::ampl {

// A library is told which arguments are constant, since it may refuse a derivative by those.
enum class ArgumentKind : char { kConstant, kVarying, kString };

// The solver holds addresses of its parts.
class ImportedFunctions {
 public:
  explicit ImportedFunctions(Index count) : names(count) {}
  ImportedFunctions(const ImportedFunctions&) = delete;
  ImportedFunctions& operator=(const ImportedFunctions&) = delete;

  // What keel_call takes to call a function with arguments of these kinds, or an error code.
  keel_expr define(keel_solver* solver, Index function, std::span<const ArgumentKind> kinds);

  bool any_defined() const { return !uses_.empty(); }

  // Before any is called. Throws std::runtime_error if one is missing, or called wrongly.
  void load();

  std::vector<std::string> names;
  std::vector<std::string> strings;

 private:
  struct Use {
    ImportedFunctions* owner = nullptr;
    keel_expr defined = 0;
    const void* found = nullptr;
    FunctionCall call;
  };

  static int evaluate(const double* arguments, double* value, double* gradient, double* hessian,
                      void* user);

  FunctionLibrary library_;
  std::map<std::pair<Index, std::vector<ArgumentKind>>, Use> uses_;
};

}  // namespace keel::ampl
