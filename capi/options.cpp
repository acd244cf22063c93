// Setting, reading back and listing options.
#include "core/common_options.hpp"
#include "core/options_file.hpp"
#include "driver/method_table.hpp"
#include "handle.hpp"

namespace keel::capi {
namespace {

const Option& named(const char* name) {
  require(name, "name");
  return require_option(option_catalog(), name);
}

void write_text(const std::string& content, char* out, std::int64_t capacity) {
  require(out, "text");
  if (capacity <= std::ssize(content)) {
    refuse_argument(
        text("the text takes ", content.size() + 1, " bytes, but the capacity is ", capacity));
  }
  out[content.copy(out, content.size())] = '\0';
}

// Runs `change` on a copy, so that a choice which this build lacks changes nothing.
template <class Change>
void change_without_gpl(Options& options, Change change) {
  Options changed = options;
  change(changed);
  if (changed.choice<Factorization>(option::kFactorization) == Factorization::kSuiteSparse) {
    throw Error(KEEL_ERROR_OPTION,
                "factorization=suitesparse needs CHOLMOD and SPQR, but this Keel was built without "
                "them (KEEL_GPL_LIBRARIES=OFF); use factorization=builtin");
  }
  options = std::move(changed);
}

// Runs `change`, and drops the scale factors if it asks for others.
template <class Change>
int changing_options(keel_solver* handle, Change change) {
  return changing(handle, [&](Solver& solver) {
    Options& options = solver.context.options;
    const double scaling = options[option::kScaling];
    has_gpl_libraries() ? change(options) : change_without_gpl(options, change);
    if (options[option::kScaling] != scaling) solver.forget_scaling();
  });
}

}  // namespace
}  // namespace keel::capi

using keel::Option;
using keel::Options;
using keel::Solver;
using keel::capi::changing_options;
using keel::capi::named;
using keel::capi::reading;
using keel::capi::require;

extern "C" {

int keel_set_option(keel_solver* solver, const char* name, const char* value) {
  return changing_options(solver, [&](Options& options) {
    const Option& option = named(name);
    require(value, "value");
    keel::set_option_text(options, option, value);
  });
}

int keel_set_number_option(keel_solver* solver, const char* name, double value) {
  return changing_options(solver, [&](Options& options) {
    const Option& option = named(name);
    options.set(option, keel::check_option_number(option, value));
  });
}

int keel_read_options(keel_solver* solver, const char* path) {
  return changing_options(solver, [&](Options& options) {
    require(path, "path");
    keel::read_options_file(keel::option_catalog(), path, options);
  });
}

int keel_get_option(const keel_solver* solver, const char* name, char* text, int64_t capacity) {
  return reading(solver, [&](Solver& inner) {
    const Option& option = named(name);
    keel::capi::write_text(keel::option_text(inner.context.options, option), text, capacity);
  });
}

int keel_get_number_option(const keel_solver* solver, const char* name, double* value) {
  return reading(solver, [&](Solver& inner) {
    const Option& option = named(name);
    require(value, "value");
    if (option.kind == Option::Kind::kChoice || option.kind == Option::Kind::kPath) {
      throw keel::Error(KEEL_ERROR_OPTION, keel::text("the option ", option.name,
                                                      " is not a number; use keel_get_option"));
    }
    *value = inner.context.options[option];
  });
}

const char* keel_option_name(int index) {
  if (index < 0) return nullptr;
  auto row = static_cast<std::size_t>(index);
  for (const keel::OptionTable table : keel::option_catalog()) {
    if (row < table.size()) return table[row].name;
    row -= table.size();
  }
  return nullptr;
}

const char* keel_option_help(const char* name) {
  const Option* option =
      name == nullptr ? nullptr : keel::lookup_option(keel::option_catalog(), name);
  return option == nullptr ? nullptr : option->help;
}

int keel_option_values(const char* name, char* text, int64_t capacity) {
  try {
    keel::capi::write_text(keel::describe_option_values(named(name)), text, capacity);
    return KEEL_OK;
  } catch (const keel::Error& error) {
    return error.code();
  } catch (const std::exception&) {
    return KEEL_ERROR_MEMORY;
  }
}

}  // extern "C"
