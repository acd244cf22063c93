// Setting, reading back and listing the options of an OptionsList.
#include "core/option_words.hpp"
#include "log.hpp"
#include "option_store.hpp"

namespace keel::ipopt {
namespace {

using Ipopt::OptionsList;
using OptionKind = IpoptOption::Kind;

bool set_value(OptionsList::Entries& entries, const Ipopt::Journalist* journalist,
               const std::string& name, OptionKind kind, const OptionsList::Entry& entry) {
  const std::optional<std::string> fault = store_option(entries, name, kind, entry, journalist);
  if (fault && journalist != nullptr) write_line(*journalist, Ipopt::J_ERROR, "Keel: ", *fault);
  return !fault;
}

[[noreturn]] void refuse_to_get(const std::string& name, const char* cause) {
  THROW_EXCEPTION(Ipopt::OPTION_INVALID, text("option ", quote_text(name), " ", cause))
}

bool get_value(const OptionsList::Entries& entries, const std::string& name,
               const std::string& prefix, OptionKind kind, std::string& value) {
  const std::optional<OptionName> known = resolve_option(name);
  if (!known) refuse_to_get(name, "is unknown");
  if (known->theirs != nullptr && known->theirs->kind != kind) {
    refuse_to_get(name, "is of another type");
  }
  auto entry = entries.find(lower_case(prefix) + known->key);
  if (entry == entries.end()) entry = entries.find(known->key);
  value = entry == entries.end() ? initial_value(*known) : entry->second.value;
  return entry != entries.end();
}

template <class Number>
bool get_number(const OptionsList::Entries& entries, const std::string& name,
                const std::string& prefix, Number& value) {
  constexpr bool kWhole = std::is_integral_v<Number>;
  std::string word;
  const bool set =
      get_value(entries, name, prefix, kWhole ? OptionKind::kInteger : OptionKind::kReal, word);
  const std::optional<double> number = read_number(word);
  if (!number || (kWhole && word.find_first_not_of("-0123456789") != word.npos)) {
    refuse_to_get(name, "is of another type");
  }
  value = static_cast<Number>(*number);
  return set;
}

}  // namespace
}  // namespace keel::ipopt

namespace Ipopt {

using keel::ipopt::OptionKind;

bool OptionsList::SetStringValue(const std::string& name, const std::string& value,
                                 bool allow_clobber, bool dont_print) {
  return keel::ipopt::set_value(entries_, GetRawPtr(journalist_), name, OptionKind::kText,
                                {value, allow_clobber, dont_print});
}

bool OptionsList::SetNumericValue(const std::string& name, Number value, bool allow_clobber,
                                  bool dont_print) {
  return keel::ipopt::set_value(entries_, GetRawPtr(journalist_), name, OptionKind::kReal,
                                {keel::exact_text(value), allow_clobber, dont_print});
}

bool OptionsList::SetIntegerValue(const std::string& name, Index value, bool allow_clobber,
                                  bool dont_print) {
  return keel::ipopt::set_value(entries_, GetRawPtr(journalist_), name, OptionKind::kInteger,
                                {std::to_string(value), allow_clobber, dont_print});
}

bool OptionsList::is_set(const std::string& name) const {
  const auto known = keel::ipopt::resolve_option(name);
  return known && entries_.contains(known->key);
}

bool OptionsList::UnsetValue(const std::string& name) {
  const auto known = keel::ipopt::resolve_option(name);
  const auto entry = known ? entries_.find(known->key) : entries_.end();
  if (entry == entries_.end() || !entry->second.allow_clobber) return false;
  entries_.erase(entry);
  return true;
}

bool OptionsList::GetStringValue(const std::string& name, std::string& value,
                                 const std::string& prefix) const {
  return keel::ipopt::get_value(entries_, name, prefix, OptionKind::kText, value);
}

bool OptionsList::GetNumericValue(const std::string& name, Number& value,
                                  const std::string& prefix) const {
  return keel::ipopt::get_number(entries_, name, prefix, value);
}

bool OptionsList::GetIntegerValue(const std::string& name, Index& value,
                                  const std::string& prefix) const {
  return keel::ipopt::get_number(entries_, name, prefix, value);
}

void OptionsList::PrintUserOptions(std::string& list) const {
  list.clear();
  for (const auto& [name, entry] : entries_) {
    if (entry.dont_print) continue;
    list += keel::text(keel::ipopt::pad(name, 40), " = ", entry.value, "\n");
  }
}

}  // namespace Ipopt
