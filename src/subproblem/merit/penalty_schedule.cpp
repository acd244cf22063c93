#include "subproblem/merit/penalty_schedule.hpp"

namespace keel {
namespace {

constexpr double kGammaMax = 1e5;  // section 5.1
constexpr double kAlpha = 0.1;     // eta = mu^alpha, as in Conn, Gould and Toint
constexpr double kCut = 0.1;       // of mu and of omega
constexpr double kSmallestMu = 1e-12;

// A violation that is small by chance moves the target ahead by at most this many subproblems.
constexpr int kMostLead = 6;

// A violation below this may be all rounding error, which no mu removes.
constexpr double kSmallestEta = 1e-12;

// An error this far below the violation does not slow the outer iteration (Fernandez and Solodov
// 2012).
constexpr double kErrorShare = 0.1;

// The violation is stagnant once kFutileLimit subproblems in turn keep kFutileShare of it. With mu
// above kStagnantMu the cause may merely be large multipliers.
constexpr double kFutileShare = 0.9;
constexpr int kFutileLimit = 4;
constexpr double kStagnantMu = 1e-8;

}  // namespace

PenaltySchedule::PenaltySchedule(double mu, double rate) : mu_(mu), rate_(rate) { set_targets(); }

double PenaltySchedule::gamma() const { return std::max(1 / mu_, kGammaMax); }

bool PenaltySchedule::solved(double error, double violation) const {
  return error <= std::max(omega_, kErrorShare * std::min(violation, eta_));
}

bool PenaltySchedule::advance(double violation) {
  const bool met = violation <= eta_;
  futile_ = !met && violation > kFutileShare * last_violation_ ? futile_ + 1 : 0;
  last_violation_ = violation;
  if (met) {
    eta_ = std::max({rate_ * violation, std::pow(rate_, kMostLead) * eta_, kSmallestEta});
    omega_ *= kCut;
  } else {
    lower_mu();
    if (futile_ > 1) lower_mu();
  }
  return met;
}

void PenaltySchedule::lower_mu() {
  mu_ = std::max(kCut * mu_, kSmallestMu);
  set_targets();
}

bool PenaltySchedule::stagnant() const { return futile_ >= kFutileLimit && mu_ <= kStagnantMu; }

void PenaltySchedule::set_targets() {
  omega_ = std::min(mu_, 1.0);
  eta_ = std::pow(mu_, kAlpha);
}

}  // namespace keel
