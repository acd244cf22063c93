#include "core/verdict/verdict.hpp"

namespace keel {
namespace {

// An acceptable point must be accurate for this multiple of acceptable_tol. Runs stall mostly at
// singular solutions, where small residuals still leave a larger error in x.
constexpr double kEasing = 100;

}  // namespace

Verdict Judge::operator()(const Iterate& w, const Measures& measures, double tol,
                          double acceptable_tol) {
  const Inequality residuals = measures.violation > tol
                                   ? Inequality{"violation", measures.violation, tol}
                                   : Inequality{"stationarity", measures.stationarity, tol};
  if (!residuals.holds() && acceptable_tol == 0) return {.test = residuals};
  const Inequality accurate = accuracy(w, tol);
  if (residuals.holds() && accurate.holds()) return {Status::kSolved, accurate};

  const Inequality failed = residuals.holds() ? accurate : residuals;
  const bool near = acceptable_tol > 0 && measures.error() <= acceptable_tol;
  const double rest = near ? tol : acceptable_tol;
  const bool rounded = accurate.holds() && decrease_.convex() &&
                       rows_.only_rounding_remains(w, rest) &&
                       gradient_.only_rounding_remains(w, rest);

  const bool eased = near && (accurate.holds() || accuracy(w, kEasing * acceptable_tol).holds());
  return {rounded || eased ? Status::kAcceptable : Status::kStalled, failed, rounded};
}

// The first inequality that fails, or else the last.
Inequality Judge::accuracy(const Iterate& w, double tol) {
  const Inequality rows = rows_.run(w, gradient_.moves(w, tol), tol);
  if (!rows.holds()) return rows;
  gradient_.evaluate(w);
  const Inequality tiny = gradient_.check_tiny_variables(w, tol);
  return tiny.holds() ? decrease_.run(w, tol) : tiny;
}

}  // namespace keel
