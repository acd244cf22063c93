// The options of an IpoptApplication: Ipopt's, and Keel's own.
#ifndef KEEL_IP_OPTIONS_LIST_HPP
#define KEEL_IP_OPTIONS_LIST_HPP

#include <iostream>
#include <map>

#include "IpException.hpp"

namespace Ipopt {

DECLARE_STD_EXCEPTION(OPTION_INVALID);

// A setter returns false for a bad name, type or value, and writes the cause to the log. An option
// that was set with allow_clobber false keeps its value. dont_print hides it from
// print_user_options.
//
// A getter gives the value of prefix + name, or else of name, or else the default, and returns
// whether the option was set. It throws OPTION_INVALID for a bad name or type.
class OptionsList : public ReferencedObject {
 public:
  struct Entry {
    std::string value;
    bool allow_clobber;
    bool dont_print;
  };
  using Entries = std::map<std::string, Entry>;

  void SetJournalist(const SmartPtr<Journalist>& journalist) { journalist_ = journalist; }
  void clear() { entries_.clear(); }

  KEEL_IPOPT_API bool SetStringValue(const std::string& name, const std::string& value,
                                     bool allow_clobber = true, bool dont_print = false);
  KEEL_IPOPT_API bool SetNumericValue(const std::string& name, Number value,
                                      bool allow_clobber = true, bool dont_print = false);
  KEEL_IPOPT_API bool SetIntegerValue(const std::string& name, Index value,
                                      bool allow_clobber = true, bool dont_print = false);
  bool SetBoolValue(const std::string& name, bool value, bool allow_clobber = true,
                    bool dont_print = false) {
    return SetStringValue(name, value ? "yes" : "no", allow_clobber, dont_print);
  }

  bool SetStringValueIfUnset(const std::string& name, const std::string& value,
                             bool allow_clobber = true, bool dont_print = false) {
    return is_set(name) || SetStringValue(name, value, allow_clobber, dont_print);
  }
  bool SetNumericValueIfUnset(const std::string& name, Number value, bool allow_clobber = true,
                              bool dont_print = false) {
    return is_set(name) || SetNumericValue(name, value, allow_clobber, dont_print);
  }
  bool SetIntegerValueIfUnset(const std::string& name, Index value, bool allow_clobber = true,
                              bool dont_print = false) {
    return is_set(name) || SetIntegerValue(name, value, allow_clobber, dont_print);
  }
  bool SetBoolValueIfUnset(const std::string& name, bool value, bool allow_clobber = true,
                           bool dont_print = false) {
    return is_set(name) || SetBoolValue(name, value, allow_clobber, dont_print);
  }

  // False if the option was not set, or may not be clobbered.
  KEEL_IPOPT_API bool UnsetValue(const std::string& name);

  KEEL_IPOPT_API bool GetStringValue(const std::string& name, std::string& value,
                                     const std::string& prefix) const;
  KEEL_IPOPT_API bool GetNumericValue(const std::string& name, Number& value,
                                      const std::string& prefix) const;
  KEEL_IPOPT_API bool GetIntegerValue(const std::string& name, Index& value,
                                      const std::string& prefix) const;
  bool GetBoolValue(const std::string& name, bool& value, const std::string& prefix) const {
    std::string word;
    const bool set = GetStringValue(name, word, prefix);
    value = word == "yes";
    return set;
  }

  // A line for each option that was set.
  KEEL_IPOPT_API void PrintUserOptions(std::string& list) const;
  void PrintList(std::string& list) const { PrintUserOptions(list); }

  // Reads the format of ipopt.opt. If any line is bad, it reports them all and changes nothing.
  KEEL_IPOPT_API bool ReadFromStream(const Journalist& journalist, std::istream& stream,
                                     bool allow_clobber = false);

  // Not in Ipopt: all that was set, by lower-case name. Keel's own names begin with "keel.".
  const Entries& KeelEntries() const { return entries_; }
  Entries& KeelEntries() { return entries_; }

 private:
  KEEL_IPOPT_API bool is_set(const std::string& name) const;

  Entries entries_;
  SmartPtr<Journalist> journalist_;
};

}  // namespace Ipopt

#endif  // KEEL_IP_OPTIONS_LIST_HPP
