#include "ampl/function_library.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#if KEEL_HAS_ASL
#define NO_STDIO1
// Last, since it defines many short macros.
#include <asl.h>
#endif

namespace keel::ampl {

#if KEEL_HAS_ASL

struct FunctionLibrary::Loader {
  Loader() { func_add(asl); }
  ~Loader() { ASL_free(&asl); }
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;

  ASL* asl = ASL_alloc(ASL_read_fg);
};

const void* FunctionLibrary::find(const std::string& name, const FunctionCall& call) {
  if (!loader_) loader_ = std::make_unique<Loader>();
  const func_info* const info = func_lookup(loader_->asl, name.c_str(), 0);
  if (info == nullptr) {
    throw std::runtime_error("the imported function " + name +
                             " was not found; name its library in the environment variable "
                             "AMPLFUNC");
  }
  // A negative count -k - 1 means k arguments or more.
  const auto count = std::ssize(call.positions);
  if (info->nargs >= 0 ? count != info->nargs : count < -(info->nargs + 1)) {
    throw std::runtime_error("the imported function " + name + " does not take " +
                             std::to_string(count) + (count == 1 ? " argument" : " arguments"));
  }
  if (!call.strings.empty() && (info->ftype & FUNCADD_STRING_ARGS) == 0) {
    throw std::runtime_error("the imported function " + name + " does not take strings");
  }
  if ((info->ftype & FUNCADD_STRING_VALUED) != 0) {
    throw std::runtime_error("the imported function " + name + " does not return a number");
  }
  return info;
}

bool FunctionLibrary::evaluate(const void* function, int order, FunctionCall& call) {
  const auto* const info = static_cast<const func_info*>(function);
  TMInfo temporary_memory{};
  arglist arguments{};
  arguments.n = arguments.nin = static_cast<int>(call.positions.size());
  arguments.nr = static_cast<int>(call.numbers.size());
  arguments.nsin = static_cast<int>(call.strings.size());
  arguments.at = call.positions.data();
  arguments.ra = call.numbers.data();
  arguments.sa = call.strings.data();
  arguments.dig = call.is_constant.data();
  arguments.funcinfo = info->funcinfo;
  arguments.AE = loader_->asl->i.ae;
  arguments.TMI = &temporary_memory;
  if (order >= 1) {
    std::ranges::fill(call.gradient, 0.0);
    arguments.derivs = call.gradient.data();
  }
  if (order >= 2) {
    std::ranges::fill(call.hessian, 0.0);
    arguments.hes = call.hessian.data();
  }
  call.value = info->funcp(&arguments);

  // What the function took with TempMem() is the caller's to free.
  for (TMInfo* block = temporary_memory.u.prev; block != nullptr;) {
    std::free(std::exchange(block, block->u.prev));
  }
  return arguments.Errmsg == nullptr;
}

#else

struct FunctionLibrary::Loader {};

const void* FunctionLibrary::find(const std::string& name, const FunctionCall& /*call*/) {
  throw std::runtime_error("the model calls the imported function " + name +
                           ", but this keel was built without the AMPL Solver Library, which "
                           "loads such functions (Debian: libamplsolver-dev)");
}

bool FunctionLibrary::evaluate(const void* /*function*/, int /*order*/, FunctionCall& /*call*/) {
  return false;
}

#endif

FunctionLibrary::FunctionLibrary() = default;
FunctionLibrary::~FunctionLibrary() = default;

}  // namespace keel::ampl
