#include "methods/regsqp/barrier_rule.hpp"

namespace keel {
namespace {

// theta of test (14): the error must be below this share of the largest recent one.
constexpr double kFall = 0.99;

// A held mu starts at this share of the complementarity, counts as solved within this multiple of
// itself, and then falls by the rule (7) of Wächter and Biegler (2006).
constexpr double kHeldShare = 0.8;
constexpr double kSolved = 10;
constexpr double kLinearFall = 0.2;
constexpr double kSuperlinearFall = 1.5;

// A free mu stays below this multiple of the first, and above this share of the complementarity.
constexpr double kCeiling = 1e3;
constexpr double kLeastCentring = 1e-2;

// A free mu does not run ahead of the infeasibility: it stays above the lesser of a share of that
// and a share of the complementarity. A shifted step is short, and so reaches no bound however far
// the solution is; there mu must wait much more.
struct Guard {
  double of_infeasibility;
  double of_complementarity;
};
constexpr Guard kConvexGuard = {1e-4, 0.2};
constexpr Guard kNonconvexGuard = {1e-1, 0.9};

// A held mu that is too small jams the iterates against the bounds: so many steps in a row are cut
// to this share. It is then raised, though only so often and only while it is small.
constexpr int kJamSteps = 3;
constexpr double kJamReach = 0.1;
constexpr double kRaise = 10;
constexpr int kMostRaises = 20;
constexpr double kRaiseLimit = 0.1;

}  // namespace

void BarrierRule::begin(double mu) {
  *this = {};
  mu_ = mu;
  ceiling_ = std::max(1.0, kCeiling * mu);
}

bool BarrierRule::observe(const Residuals& residuals, double floor, bool stuck) {
  floor_ = floor;
  infeasibility_ = std::max(residuals.primal, residuals.dual);
  const double error = infeasibility_ + residuals.complementarity;
  const double bar = kFall * *std::max_element(recent_.begin(), recent_.end());
  const bool falling = !stuck && (remembered_ < kMemory || error <= bar);
  if (!free_) {
    const bool solved = stuck || std::max(infeasibility_, residuals.off_centre) <= kSolved * mu_;
    if (!solved || mu_ <= floor_) return false;
    mu_ = std::max(floor_, std::min(kLinearFall * mu_, std::pow(mu_, kSuperlinearFall)));
  }
  if (falling) {
    free_ = true;
    recent_[remembered_++ % kMemory] = error;
  } else {
    hold(residuals.complementarity);
  }
  return true;
}

void BarrierRule::hold(double complementarity) {
  if (free_) mu_ = project(kHeldShare * complementarity, floor_, ceiling_);
  free_ = false;
}

void BarrierRule::probe(double before, double after, bool convex) {
  const double ratio = std::min(1.0, after / before);
  const double centring = std::max(ratio * ratio * ratio, kLeastCentring);  // Mehrotra (1992)
  const Guard& guard = convex ? kConvexGuard : kNonconvexGuard;
  const double least =
      std::min(guard.of_infeasibility * infeasibility_, guard.of_complementarity * before);
  mu_ = project(std::max(centring * before, least), floor_, ceiling_);
}

bool BarrierRule::note_reach(double reach) {
  jammed_ = !free_ && reach < kJamReach ? jammed_ + 1 : 0;
  if (jammed_ < kJamSteps || raises_ == kMostRaises ||
      kRaise * mu_ > kRaiseLimit * std::min(1.0, infeasibility_)) {
    return false;
  }
  mu_ *= kRaise;
  jammed_ = 0;
  ++raises_;
  return true;
}

}  // namespace keel
