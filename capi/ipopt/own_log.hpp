// Keel's own log, within a log in Ipopt's form.
#pragma once

#include <keel/keel.hpp>
#include <string>

#include "IpJournalist.hpp"
#include "settings.hpp"

namespace keel::ipopt {

// Pyomo and IDAES take every line between the heading of the iteration table and "Number of
// Iterations" for an iteration. So Keel's warnings and summary wait until those figures are out.
class OwnLog {
 public:
  explicit OwnLog(const Ipopt::Journalist& journalist) : journalist_(journalist) {}

  void connect(Solver& solver, const Settings& settings);

  // From now on lines wait, unless Keel's own table is among them.
  void hold() { holding_ = !has_table_; }
  void release();

 private:
  const Ipopt::Journalist& journalist_;
  bool has_table_ = false;
  bool holding_ = false;
  std::string held_;
};

}  // namespace keel::ipopt
