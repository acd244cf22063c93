#include "driver/method_table.hpp"

#include "core/common_options.hpp"
#include "methods/fletcher/fletcher.hpp"
#include "methods/lm/lm.hpp"
#include "methods/pdbcl/pdbcl.hpp"
#include "methods/pdlcl/pdlcl.hpp"
#include "methods/pdsqp/pdsqp.hpp"
#include "methods/regsqp/regsqp.hpp"
#include "methods/s2qp/s2qp.hpp"
#include "methods/ssqp_ir/ssqp_ir.hpp"

namespace keel {
namespace {

constexpr std::array<const MethodEntry*, kMethodCount> kMethods = {
    &kRegSqp, &kFletcher, &kPdSqp, &kPdBcl, &kPdLcl, &kS2qp, &kSsqpIr, &kLm,
};

}  // namespace

const MethodEntry* find_method(std::string_view name) {
  for (const MethodEntry* entry : kMethods) {
    if (name == entry->name) return entry;
  }
  return nullptr;
}

Method& Methods::get(const MethodEntry& entry) {
  std::unique_ptr<Method>& method = made_[std::ranges::find(kMethods, &entry) - kMethods.begin()];
  if (!method) {
    std::unique_ptr<Method> made;
    environment_.context.reducer.together([&] { made = entry.make(environment_); });
    method = std::move(made);
  }
  return *method;
}

OptionCatalog option_catalog() {
  static const auto kTables = [] {
    std::array<OptionTable, kMethodCount + 1> tables{option::kCommon};
    for (std::size_t k = 0; k < kMethodCount; ++k) {
      tables[k + 1] = kMethods[k]->options;
    }
    return tables;
  }();
  return kTables;
}

}  // namespace keel
