// The log of a solve, in the layout of Ipopt's, which scripts and modelling systems parse. Every
// other line begins with "Keel".
#pragma once

#include "IpSolveStatistics.hpp"
#include "iterate.hpp"

namespace keel::ipopt {

void report_identity(const Ipopt::Journalist& journalist, Ipopt::EJournalLevel level);
void report_problem(const Ipopt::Journalist& journalist, const Model& model);
void report_figures(const Ipopt::Journalist& journalist,
                    const Ipopt::SolveStatistics::Figures& figures);

class IterationTable {
 public:
  IterationTable(const Ipopt::Journalist& journalist, const Settings& settings)
      : journalist_(journalist), settings_(settings) {}

  // Writes a row if the options print_frequency_* allow it.
  void add(const Iterate& iterate, double violation, double mu, int trials);

 private:
  const Ipopt::Journalist& journalist_;
  const Settings& settings_;
  int rows_ = 0;
  double last_time_ = 0;
};

}  // namespace keel::ipopt
