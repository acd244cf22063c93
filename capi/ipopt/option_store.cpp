#include "option_store.hpp"

#include <keel/keel.hpp>

#include "core/option_words.hpp"
#include "log.hpp"

namespace keel::ipopt {
namespace {

using Kind = IpoptOption::Kind;

const char* kind_name(Kind kind) {
  if (kind == Kind::kText) return "a string";
  return kind == Kind::kReal ? "a number" : "an integer";
}

std::string describe_unknown_name(std::string_view name) {
  const std::string unknown = text("unknown option ", quote_text(name));
  if (name.find('=') != name.npos) return unknown + "; write a blank between name and value";
  Words names;
  for (const IpoptOption& option : ipopt_options()) names.emplace_back(option.name);
  for (int k = 0; keel_option_name(k) != nullptr; ++k) names.emplace_back(keel_option_name(k));
  return unknown + suggest_nearest(names, name);
}

// Has Keel check a value of its own option, and puts the value in standard form.
std::optional<std::string> check_with_keel(const std::string& name, std::string& value) {
  try {
    Solver scratch(0, 0);
    scratch.set_option(name, value);
    value = scratch.option(name);
    return std::nullopt;
  } catch (const Error& error) {
    return error.what();
  }
}

std::optional<std::string> check(OptionName& name, std::optional<Kind> kind, std::string& value) {
  if (name.theirs == nullptr) return check_with_keel(name.key.substr(kKeelPrefix.size()), value);
  const IpoptOption& option = *name.theirs;
  if (kind && *kind != option.kind) {
    return text("option ", option.name, " must be set as ", kind_name(option.kind), ", not as ",
                kind_name(*kind));
  }
  if (const std::optional<std::string> parsed = option.parse(value)) {
    value = *parsed;
    return std::nullopt;
  }
  // Both solvers have an option linear_solver, with different values.
  if (option.kind == Kind::kText && !check_with_keel(name.key, value)) {
    name = {text(kKeelPrefix, name.key)};
    return std::nullopt;
  }
  return text("option ", option.name, " cannot be ", quote_text(value), ": it takes ",
              option.describe_values());
}

}  // namespace

std::string program_key(std::string_view name) {
  return "program:" + lower_case(trim_blanks(name));
}

std::optional<OptionName> resolve_option(std::string_view name) {
  std::string key = lower_case(trim_blanks(name));
  if (key.starts_with(kKeelPrefix)) {
    key.erase(0, kKeelPrefix.size());
  } else if (const IpoptOption* theirs = lookup_ipopt_option(key.substr(key.rfind('.') + 1))) {
    return OptionName{key, theirs};
  }
  for (int k = 0; keel_option_name(k) != nullptr; ++k) {
    if (key == keel_option_name(k)) return OptionName{text(kKeelPrefix, key)};
  }
  return std::nullopt;
}

std::optional<std::string> store_option(Ipopt::OptionsList::Entries& entries, std::string_view name,
                                        std::optional<Kind> kind, Ipopt::OptionsList::Entry entry,
                                        const Ipopt::Journalist* journalist) {
  const auto declared = entries.find(program_key(name));
  if (declared != entries.end()) {
    declared->second = std::move(entry);
    return std::nullopt;
  }
  std::optional<OptionName> known = resolve_option(name);
  if (!known) return describe_unknown_name(name);
  if (std::optional<std::string> fault = check(*known, kind, entry.value)) return fault;

  const auto old = entries.find(known->key);
  if (old == entries.end() || old->second.allow_clobber) {
    entries[known->key] = std::move(entry);
  } else if (old->second.value != entry.value && journalist != nullptr) {
    write_line(*journalist, Ipopt::J_WARNING, "Keel: option ", known->key, " stays ",
               old->second.value, " rather than ", entry.value,
               ": it came from the options file, or was set not to be clobbered.");
  }
  return std::nullopt;
}

std::string initial_value(const OptionName& name) {
  if (name.theirs != nullptr) return name.theirs->initial;
  return Solver(0, 0).option(name.key.substr(kKeelPrefix.size()));
}

}  // namespace keel::ipopt
