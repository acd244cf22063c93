// IpoptApplication: reads options, runs solves, and turns what is thrown into a status.
#include "IpIpoptApplication.hpp"
#include "endings.hpp"
#include "log.hpp"
#include "options_stream.hpp"
#include "output.hpp"
#include "report.hpp"
#include "session.hpp"

namespace keel::ipopt {

namespace {

Ipopt::ApplicationReturnStatus status_of(const Error& error) {
  switch (error.code()) {
    case KEEL_ERROR_ARGUMENT:
      return Ipopt::Invalid_Problem_Definition;
    case KEEL_ERROR_OPTION:
    case KEEL_ERROR_UNSUPPORTED:
      return Ipopt::Invalid_Option;
    case KEEL_ERROR_MEMORY:
      return Ipopt::Insufficient_Memory;
    default:
      return Ipopt::Internal_Error;
  }
}

// The exception in flight. One of the program's own is thrown again if `rethrow` is true.
Refusal classify_exception(bool rethrow) {
  try {
    throw;
  } catch (const Refusal& refusal) {
    return refusal;
  } catch (const Error& error) {
    return {status_of(error), error.what()};
  } catch (const Ipopt::IpoptException& exception) {
    return {Ipopt::Unrecoverable_Exception, exception.Message()};
  } catch (const std::bad_alloc&) {
    return {Ipopt::Insufficient_Memory, "out of memory"};
  } catch (const std::exception& exception) {
    if (rethrow) throw;
    return {Ipopt::NonIpopt_Exception_Thrown, exception.what()};
  } catch (...) {
    if (rethrow) throw;
    return {Ipopt::NonIpopt_Exception_Thrown, "a callback threw an exception"};
  }
}

// Runs `body`, which returns a status. A failure's cause goes to the log and to `message`.
template <class Body>
Ipopt::ApplicationReturnStatus reporting_failure(const Ipopt::Journalist& journalist, bool rethrow,
                                                 std::string& message, Body body) {
  try {
    message.clear();
    return body();
  } catch (...) {
    Refusal refusal = classify_exception(rethrow);
    message = std::move(refusal.cause);
    write_line(journalist, Ipopt::J_ERROR, "Keel: ", message,
               "\n\nEXIT: ", ending_of(refusal.status).sentence);
    return refusal.status;
  }
}

// `source` names the bytes in a message.
Ipopt::ApplicationReturnStatus initialize(Ipopt::Journalist& journalist,
                                          Ipopt::OptionsList& options, std::string_view bytes,
                                          const std::string& source, bool allow_clobber) {
  if (const auto fault = read_options(bytes, allow_clobber, options.KeelEntries(), journalist)) {
    throw Refusal{Ipopt::Invalid_Option, text(source, ", ", *fault)};
  }
  configure_log(journalist, options);
  document_options(journalist, options);
  return Ipopt::Solve_Succeeded;
}

class Solving {
 public:
  explicit Solving(Session& session) : session_(session) {
    if (session.solving) {
      throw Refusal{Ipopt::Internal_Error,
                    "a solve is running; a callback needs another application or problem to solve"};
    }
    session.solving = true;
  }
  ~Solving() { session_.solving = false; }
  Solving(const Solving&) = delete;
  Solving& operator=(const Solving&) = delete;

 private:
  Session& session_;
};

}  // namespace
}  // namespace keel::ipopt

namespace Ipopt {

namespace ipopt = keel::ipopt;

ApplicationReturnStatus IpoptApplication::Initialize(std::istream& stream, bool allow_clobber) {
  return ipopt::reporting_failure(*journalist_, rethrow_, message_, [&] {
    return ipopt::initialize(*journalist_, *options_, ipopt::read_to_end(stream), "the options",
                             allow_clobber);
  });
}

ApplicationReturnStatus IpoptApplication::Initialize(const std::string& path, bool allow_clobber) {
  return ipopt::reporting_failure(*journalist_, rethrow_, message_, [&] {
    const std::optional<std::string> bytes = ipopt::read_if_present(path);
    const ApplicationReturnStatus status = ipopt::initialize(
        *journalist_, *options_, bytes.value_or(""), "the options file " + path, allow_clobber);
    if (bytes) {
      ipopt::write_line(*journalist_, J_SUMMARY, "Keel: using the options file ", path, ".");
    } else if (!path.empty() && path != "ipopt.opt") {
      ipopt::write_line(*journalist_, J_WARNING, "Keel: there is no options file ", path, ".");
    }
    return status;
  });
}

ApplicationReturnStatus IpoptApplication::OptimizeTNLP(const SmartPtr<TNLP>& problem) {
  return ipopt::reporting_failure(*journalist_, rethrow_, message_, [&] {
    if (!session_) session_ = std::make_shared<ipopt::Session>();
    const ipopt::Solving solving(*session_);
    statistics_ = nullptr;
    ipopt::configure_log(*journalist_, *options_);
    ipopt::report_identity(*journalist_, J_SUMMARY);
    ipopt::report_options(*journalist_, *options_, session_->noticed);
    if (IsNull(problem)) throw ipopt::Refusal{Invalid_Problem_Definition, "the TNLP is null"};
    return ipopt::solve(*problem, ipopt::Settings(*options_), *journalist_, session_->kept,
                        {statistics_, message_});
  });
}

bool IpoptApplication::OpenOutputFile(const std::string& path, EJournalLevel level, bool append) {
  if (ipopt::open_log_file(*journalist_, path, level, append)) return true;
  ipopt::write_line(*journalist_, J_ERROR, "Keel: the output file ", path, " cannot be written.");
  return false;
}

void IpoptApplication::PrintCopyrightMessage() {
  ipopt::report_identity(*journalist_, J_INSUPPRESSIBLE);
}

}  // namespace Ipopt
