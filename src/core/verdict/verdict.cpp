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
  const NoisyVerdict noisy = within_noise(w, tol);
  if (noisy.error() > tol) {
    const Inequality blur{"the residual that noise can cause", noisy.error(), tol};
    if (!noisy.holds || acceptable_tol == 0) return {Status::kStalled, blur, false, noisy};
    accuracy(w, tol, true);  // for those who ask about the curvature
    return {Status::kAcceptable, blur, false, noisy};
  }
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

NoisyVerdict Judge::within_noise(const Iterate& w, double tol) {
  const Noise* noise = model_.noise();
  if (noise == nullptr) return {};
  return judge_within_noise(model_, units_, *noise, w, rows_.measure(w), tol);
}

// The first inequality that fails, or else the last. With `whole`, all are evaluated even so.
Inequality Judge::accuracy(const Iterate& w, double tol, bool whole) {
  const Inequality rows = rows_.run(w, gradient_.moves(w, tol), tol);
  if (!rows.holds() && !whole) return rows;
  gradient_.evaluate(w);
  const Inequality first = rows.holds() ? gradient_.check_tiny_variables(w, tol) : rows;
  if (!first.holds() && !whole) return first;
  const Inequality decrease = decrease_.run(w, tol);
  return first.holds() ? decrease : first;
}

}  // namespace keel
