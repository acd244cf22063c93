// Ipopt's exceptions. One that leaves a callback ends the solve as Unrecoverable_Exception.
#ifndef KEEL_IP_EXCEPTION_HPP
#define KEEL_IP_EXCEPTION_HPP

#include "IpJournalist.hpp"
#include "IpUtils.hpp"

namespace Ipopt {

class IpoptException {
 public:
  IpoptException(std::string message, std::string file, Index line,
                 std::string type = "IpoptException")
      : message_(std::move(message)), file_(std::move(file)), type_(std::move(type)), line_(line) {}
  virtual ~IpoptException() = default;

  const std::string& Message() const { return message_; }

  void ReportException(const Journalist& journalist, EJournalLevel level = J_ERROR) const {
    journalist.Printf(level, J_MAIN, "%s at %s:%d: %s\n", type_.c_str(), file_.c_str(), line_,
                      message_.c_str());
  }

 private:
  std::string message_, file_, type_;
  Index line_;
};

}  // namespace Ipopt

// NOLINTBEGIN(bugprone-macro-parentheses): `type` is the name of a class.
#define DECLARE_STD_EXCEPTION(type)                                              \
  class type : public Ipopt::IpoptException {                                    \
   public:                                                                       \
    type(const std::string& message, const std::string& file, Ipopt::Index line) \
        : Ipopt::IpoptException(message, file, line, #type) {}                   \
  }

#define THROW_EXCEPTION(type, message) throw type((message), __FILE__, __LINE__);

#define ASSERT_EXCEPTION(condition, type, message)                                \
  if (!(condition)) {                                                             \
    THROW_EXCEPTION(type, std::string(#condition " does not hold: ") + (message)) \
  }
// NOLINTEND(bugprone-macro-parentheses)

#endif  // KEEL_IP_EXCEPTION_HPP
