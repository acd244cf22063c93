// Ipopt's C++ interface, served by Keel. docs/from-ipopt.md lists the differences.
#ifndef KEEL_IP_IPOPT_APPLICATION_HPP
#define KEEL_IP_IPOPT_APPLICATION_HPP

#include <memory>

#include "IpOptionsList.hpp"
#include "IpSolveStatistics.hpp"
#include "IpTNLP.hpp"

namespace keel {
namespace ipopt {
struct Session;
}  // namespace ipopt
}  // namespace keel

namespace Ipopt {

class IpoptApplication : public ReferencedObject {
 public:
  explicit IpoptApplication(bool console = true, bool /*create_empty*/ = false) {
    options_->SetJournalist(journalist_);
    if (console) journalist_->AddFileJournal("console", "stdout", J_ITERSUMMARY);
  }
  IpoptApplication(const IpoptApplication&) = delete;
  IpoptApplication& operator=(const IpoptApplication&) = delete;

  // The version of Ipopt whose interface this is.
  static void Version(int& major, int& minor, int& release) {
    major = IPOPT_VERSION_MAJOR;
    minor = IPOPT_VERSION_MINOR;
    release = IPOPT_VERSION_RELEASE;
  }

  // An application with the same journalist and a copy of the options.
  SmartPtr<IpoptApplication> clone() const {
    SmartPtr<IpoptApplication> copy = new IpoptApplication(false);
    copy->journalist_ = journalist_;
    *copy->options_ = *options_;
    copy->rethrow_ = rethrow_;
    return copy;
  }

  // These read options and set up the log. Unless given another source, they read the file that
  // option_file_name names, which need not exist. An option in the file overrides the program's
  // setting, and the program can change it afterwards only if allow_clobber is true.
  KEEL_IPOPT_API ApplicationReturnStatus Initialize(std::istream& stream,
                                                    bool allow_clobber = false);
  KEEL_IPOPT_API ApplicationReturnStatus Initialize(const std::string& path,
                                                    bool allow_clobber = false);
  ApplicationReturnStatus Initialize(const char* path, bool allow_clobber = false) {
    return Initialize(std::string(path), allow_clobber);
  }
  ApplicationReturnStatus Initialize(bool allow_clobber = false) {
    std::string path;
    options_->GetStringValue("option_file_name", path, "");
    return Initialize(path, allow_clobber);
  }

  // These two do the same. Both keep the ordering and the symbolic factor from the last solve if
  // the patterns have not changed.
  KEEL_IPOPT_API ApplicationReturnStatus OptimizeTNLP(const SmartPtr<TNLP>& problem);
  ApplicationReturnStatus ReOptimizeTNLP(const SmartPtr<TNLP>& problem) {
    return OptimizeTNLP(problem);
  }

  // Also writes the log to this file.
  KEEL_IPOPT_API bool OpenOutputFile(const std::string& path, EJournalLevel level,
                                     bool append = false);
  KEEL_IPOPT_API void PrintCopyrightMessage();

  SmartPtr<Journalist> Jnlst() { return journalist_; }
  SmartPtr<OptionsList> Options() { return options_; }
  SmartPtr<const OptionsList> Options() const { return options_; }

  // The statistics of the last solve, or null if that solve was refused.
  SmartPtr<SolveStatistics> Statistics() { return statistics_; }

  // With true, OptimizeTNLP throws a callback's exception again. With false, it returns
  // NonIpopt_Exception_Thrown. Returns the previous setting.
  bool RethrowNonIpoptException(bool rethrow) {
    std::swap(rethrow, rethrow_);
    return rethrow;
  }

  // Not in Ipopt: why the last solve ended, or why it or Initialize failed.
  const std::string& KeelMessage() const { return message_; }

 private:
  friend struct keel::ipopt::Session;

  SmartPtr<Journalist> journalist_ = new Journalist;
  SmartPtr<OptionsList> options_ = new OptionsList;
  SmartPtr<SolveStatistics> statistics_;
  std::shared_ptr<keel::ipopt::Session> session_;
  std::string message_;
  bool rethrow_ = false;
};

}  // namespace Ipopt

// Ipopt's function of this name has C linkage. Keel's has C++ linkage, so that preloading Keel does
// not replace Ipopt's in a program that was compiled for Ipopt's classes.
inline Ipopt::IpoptApplication* IpoptApplicationFactory() { return new Ipopt::IpoptApplication; }

#endif  // KEEL_IP_IPOPT_APPLICATION_HPP
