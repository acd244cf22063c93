// What sIPOPT adds to Ipopt's executable: its options, and an analysis after the solve.
#pragma once

#include "IpIpoptApplication.hpp"
#include "ampl/sipopt.hpp"
#include "nl_problem.hpp"

namespace keel::ipopt {

// From now on the application accepts sIPOPT's options, from any source.
void declare_sipopt_options(Ipopt::IpoptApplication& application);

// Removes them again, and logs those that were set but have no effect. Throws std::runtime_error
// for a bad value.
ampl::ProgramOptions take_sipopt_options(Ipopt::IpoptApplication& application);

class AnalysedProblem final : public NlProblem {
 public:
  // Throws std::runtime_error if the model lacks a suffix that the options call for.
  AnalysedProblem(ampl::NlFile& model, expression::EvaluatorOptions evaluator,
                  const ampl::ProgramOptions& options, const Ipopt::IpoptApplication& application)
      : NlProblem(model, evaluator), request_(model, options), application_(application) {}

  // The results, once a solve has ended.
  std::vector<ampl::ResultSuffix> suffixes;
  std::string warning;

 private:
  void finalize_metadata(int n, const StringMetaDataMapType&, const IntegerMetaDataMapType&,
                         const NumericMetaDataMapType&, int m, const StringMetaDataMapType&,
                         const IntegerMetaDataMapType&, const NumericMetaDataMapType&) override;

  ampl::SipoptRequest request_;
  const Ipopt::IpoptApplication& application_;
};

}  // namespace keel::ipopt
