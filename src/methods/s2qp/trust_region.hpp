// The decisions of the nonmonotone Algorithm 4.1: whether to take a step, and the next radii.
#pragma once

namespace keel::s2qp {

struct Trial {
  double merit_before = 0;
  double merit_after = 0;  // infinite at a point that must not be taken
  double predicted = 0;    // the decrease of the faithful model
  double noise = 0;        // rounding in the merit function
  double length = 0;       // the largest entry of the step
  double predictor_length = 0;
  bool promising = false;  // whether it may be taken on trust if it fails
};

enum class Verdict {
  kAccept,
  kTrust,   // take a failed step; if it is the first, remember the point it leaves
  kReject,  // stay, or go back to the remembered point if there is one
};

class TrustRegion {
 public:
  TrustRegion() = default;
  TrustRegion(double radius, int max_fails) : radius_(radius), max_fails_(max_fails) {}

  double predictor_radius() const { return radius_; }
  double sqp_radius() const;

  // Whether the current point was taken on trust.
  bool on_trust() const { return fails_ > 0; }

  Verdict judge(const Trial& trial) const;

  // Acts on that verdict, and returns it.
  Verdict update(const Trial& trial);

 private:
  double ratio(const Trial& trial) const;

  double radius_ = 1;
  int max_fails_ = 0;
  int fails_ = 0;
  Trial reference_;  // the first step since the last success or rejection
  double reference_radius_ = 1;
};

}  // namespace keel::s2qp
