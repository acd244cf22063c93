#include "methods/regsqp/barrier_rule.hpp"

#include "subproblem/knob.hpp"

namespace keel {

void BarrierRule::begin(double mu, double floor) {
  mu_ = mu;
  floor_ = floor;
  ceiling_ = KNOB(CEIL, 1e3) * std::max(mu, 1e-3);
  free_ = KNOB(FREE, 1) > 0 && KNOB(FREE0, 1) > 0;
  remembered_ = 0;
}

bool BarrierRule::observe(const Residuals& residuals, bool stuck) {
  infeasibility_ = std::max(residuals.primal, residuals.dual);
  const double error = infeasibility_ + residuals.complementarity;
  const bool falling = remembered_ < kMemory ||
                       error <= KNOB(FALL, 0.99) * *std::max_element(recent_.begin(), recent_.end());
  if (free_) {
    if (falling && !stuck) {
      recent_[remembered_++ % kMemory] = error;
      return false;
    }
    hold(residuals.complementarity);
    return true;
  }
  if (mu_ <= floor_) return false;
  if (!stuck && std::max(infeasibility_, residuals.off_centre) > KNOB(KEPS, 10) * mu_) return false;
  free_ = falling && !stuck && KNOB(FREE, 1) > 0;
  if (free_) recent_[remembered_++ % kMemory] = error;
  mu_ = std::max(floor_, std::min(0.2 * mu_, std::pow(mu_, 1.5)));
  return true;
}

void BarrierRule::hold(double complementarity) {
  if (!free_) return;
  free_ = false;
  mu_ = project(std::max(0.8 * complementarity, KNOB(HOLDINF, 0) * std::min(1.0, infeasibility_)), floor_, ceiling_);
}

void BarrierRule::probe(double before, double after) {
  const double sigma = std::pow(std::min(1.0, after / before), KNOB(POW, 3));
  const double guard = std::min(KNOB(GUARD, 1e-4) * infeasibility_, KNOB(GUARDC, 0.2) * before);
  mu_ = project(std::max(std::max(sigma, KNOB(SIGMIN, 1e-2)) * before, guard), floor_, ceiling_);
}

}  // namespace keel
