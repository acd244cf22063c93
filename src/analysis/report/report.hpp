// The report of a solve: one HTML page that needs no other file, no script and no network.
#pragma once

#include "analysis/conflict.hpp"
#include "analysis/dependence.hpp"
#include "analysis/history.hpp"
#include "analysis/outcome.hpp"

namespace keel {

// What was learnt at the final point.
struct Findings {
  std::optional<Linearization> at;
  std::optional<Dependence> dependence;
  std::string obstacle;  // why one of those two is missing
  std::optional<Conflict> conflict;
  BoundList weakly_active;
  std::string curvature;  // a sentence about the reduced Hessian, or empty
  std::string fit;        // the markup of the section on the residuals, or empty
};

struct ReportSubject {
  const Problem& problem;
  const Context& context;
  const Outcome& outcome;
  const std::string& message;
  const History& history;
  const Findings& findings;
};

std::string report_page(const ReportSubject& subject);

// Throws an Error that names the path and the cause.
void write_text_file(const std::string& path, const std::string& content);

}  // namespace keel
