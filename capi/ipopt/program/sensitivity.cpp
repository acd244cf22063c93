#include "sensitivity.hpp"

#include "log.hpp"
#include "option_store.hpp"
#include "session.hpp"

namespace keel::ipopt {
namespace {

// Those that ampl::take_program_options() leaves have no effect.
constexpr const char* kOptions[] = {"run_sens",
                                    "n_sens_steps",
                                    "compute_red_hessian",
                                    "compute_dsdp",
                                    "rh_eigendecomp",
                                    "select_step",
                                    "sens_allow_inexact_backsolve",
                                    "sens_bound_eps",
                                    "sens_boundcheck",
                                    "sens_kkt_residuals",
                                    "sens_max_pdpert"};

}  // namespace

void declare_sipopt_options(Ipopt::IpoptApplication& application) {
  for (const char* name : kOptions) {
    application.Options()->KeelEntries()[program_key(name)].allow_clobber = true;
  }
}

ampl::ProgramOptions take_sipopt_options(Ipopt::IpoptApplication& application) {
  std::vector<ampl::Setting> settings;
  for (const char* name : kOptions) {
    const auto entry = application.Options()->KeelEntries().extract(program_key(name));
    if (entry.mapped().value.empty()) continue;
    settings.emplace_back().name = name;
    settings.back().value = entry.mapped().value;
  }
  ampl::ProgramOptions options;
  for (const ampl::Setting& other : ampl::take_program_options(settings, options)) {
    write_line(*application.Jnlst(), Ipopt::J_SUMMARY, "Keel: sIPOPT's option ", other.name,
               " has no effect.");
  }
  return options;
}

// The last call of a solve that NlProblem leaves free. Keel can still evaluate the model here.
void AnalysedProblem::finalize_metadata(int n, const StringMetaDataMapType&,
                                        const IntegerMetaDataMapType&,
                                        const NumericMetaDataMapType&, int m,
                                        const StringMetaDataMapType&, const IntegerMetaDataMapType&,
                                        const NumericMetaDataMapType&) {
  Ipopt::TNLP& problem = *this;
  const auto constraints = [&](const double* x, double* g) { problem.eval_g(n, x, true, m, g); };
  warning = request_.answer(Session::handle_of(application_), constraints, suffixes);
}

}  // namespace keel::ipopt
