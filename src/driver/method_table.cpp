#include "driver/method_table.hpp"

#include <array>

#include "core/common_options.hpp"
#if __has_include("methods/regsqp/regsqp.hpp")
#include "methods/regsqp/regsqp.hpp"
#endif
#if __has_include("methods/fletcher/fletcher.hpp")
#include "methods/fletcher/fletcher.hpp"
#endif
#if __has_include("methods/pdsqp/pdsqp.hpp")
#include "methods/pdsqp/pdsqp.hpp"
#endif
#if __has_include("methods/pdbcl/pdbcl.hpp")
#include "methods/pdbcl/pdbcl.hpp"
#endif
#if __has_include("methods/pdlcl/pdlcl.hpp")
#include "methods/pdlcl/pdlcl.hpp"
#endif
#if __has_include("methods/s2qp/s2qp.hpp")
#include "methods/s2qp/s2qp.hpp"
#endif
#if __has_include("methods/ssqp_ir/ssqp_ir.hpp")
#include "methods/ssqp_ir/ssqp_ir.hpp"
#endif

namespace keel {
namespace {

constexpr std::array<const MethodEntry*, kMethodCount> kMethods = {
#if __has_include("methods/regsqp/regsqp.hpp")
    &kRegSqp,
#endif
#if __has_include("methods/fletcher/fletcher.hpp")
    &kFletcher,
#endif
#if __has_include("methods/pdsqp/pdsqp.hpp")
    &kPdSqp,
#endif
#if __has_include("methods/pdbcl/pdbcl.hpp")
    &kPdBcl,
#endif
#if __has_include("methods/pdlcl/pdlcl.hpp")
    &kPdLcl,
#endif
#if __has_include("methods/s2qp/s2qp.hpp")
    &kS2qp,
#endif
#if __has_include("methods/ssqp_ir/ssqp_ir.hpp")
    &kSsqpIr,
#endif
};

}  // namespace

const MethodEntry* find_method(std::string_view name) {
  for (const MethodEntry* entry : kMethods) {
    if (entry != nullptr && name == entry->name) return entry;
  }
  return nullptr;
}

OptionCatalog option_catalog() {
  static const auto kTables = [] {
    std::array<OptionTable, kMethodCount + 1> tables{option::kCommon};
    for (std::size_t k = 0; k < kMethodCount; ++k) {
      if (kMethods[k] != nullptr) tables[k + 1] = kMethods[k]->options;
    }
    return tables;
  }();
  return kTables;
}

}  // namespace keel
