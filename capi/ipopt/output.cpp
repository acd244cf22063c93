#include "output.hpp"

#include <cerrno>
#include <system_error>

#include "endings.hpp"
#include "log.hpp"
#include "option_store.hpp"

namespace keel::ipopt {
namespace {

bool is_yes(const Ipopt::OptionsList& options, const char* name) {
  bool value = false;
  options.GetBoolValue(name, value, "");
  return value;
}

// A prefix such as "resto." directs an option to a phase of Ipopt's that Keel does not have.
bool has_effect(const std::string& key) {
  if (key.starts_with(kKeelPrefix)) return true;
  const IpoptOption* option = lookup_ipopt_option(key);
  return option != nullptr && option->has_effect();
}

}  // namespace

bool open_log_file(Ipopt::Journalist& journalist, const std::string& path,
                   Ipopt::EJournalLevel level, bool append) {
  const std::string name = "OutputFile:" + path;
  Ipopt::SmartPtr<Ipopt::Journal> journal = journalist.GetJournal(name);
  if (IsNull(journal)) journal = journalist.AddFileJournal(name, path, level, append);
  if (IsValid(journal)) journal->SetAllPrintLevels(level);
  return IsValid(journal);
}

void configure_log(Ipopt::Journalist& journalist, const Ipopt::OptionsList& options) {
  const bool suppressed = is_yes(options, "suppress_all_output");
  int level = Ipopt::J_NONE;
  if (!suppressed) options.GetIntegerValue("print_level", level, "");
  if (const auto console = journalist.GetJournal("console"); IsValid(console)) {
    console->SetAllPrintLevels(static_cast<Ipopt::EJournalLevel>(level));
  }

  std::string path;
  options.GetStringValue("output_file", path, "");
  if (path.empty() || suppressed) return;
  if (int own = 0; options.GetIntegerValue("file_print_level", own, "")) level = own;
  if (!open_log_file(journalist, path, static_cast<Ipopt::EJournalLevel>(level),
                     is_yes(options, "file_append"))) {
    throw Refusal{Ipopt::Invalid_Option, text("the output_file ", path, " cannot be written: ",
                                              std::generic_category().message(errno))};
  }
}

void report_options(const Ipopt::Journalist& journalist, const Ipopt::OptionsList& options,
                    std::set<std::string>& noticed) {
  if (is_yes(options, "print_user_options")) {
    std::string list;
    options.PrintUserOptions(list);
    write_line(journalist, Ipopt::J_ERROR, "List of user-set options:\n\n", list);
  }
  if (!shows(journalist, Ipopt::J_SUMMARY)) return;
  std::string names;
  for (const auto& entry : options.KeelEntries()) {
    if (has_effect(entry.first) || !noticed.insert(entry.first).second) continue;
    names += text(names.empty() ? "" : ", ", entry.first);
  }
  if (names.empty()) return;
  write_line(journalist, Ipopt::J_SUMMARY, "Keel: these options of Ipopt's have no effect: ", names,
             ".\n");
}

void document_options(const Ipopt::Journalist& journalist, const Ipopt::OptionsList& options) {
  if (!is_yes(options, "print_options_documentation")) return;
  for (const IpoptOption& option : ipopt_options()) {
    write_line(journalist, Ipopt::J_SUMMARY, option.name, ": ", option.describe_values(),
               "; default \"", option.initial, "\"", option.has_effect() ? "" : "; no effect");
  }
}

}  // namespace keel::ipopt
