#include "subproblem/trust_region/truncated_cg.hpp"

namespace keel {
namespace {

// Inner products of the step s and the direction p in the norm of M, by the recurrences of Conn,
// Gould and Toint, Trust-Region Methods, section 7.5.1.
struct Geometry {
  double ss = 0;
  double sp = 0;
  double pp = 0;

  // The t >= 0 with |s + t p| = radius, in the form that does not cancel for s'Mp >= 0.
  double distance_to(double radius) const {
    if (radius == kInfinity) return kInfinity;
    const double room = radius * radius - ss;
    return room > 0 ? room / (sp + std::sqrt(sp * sp + pp * room)) : 0;
  }

  void advance(double t) {
    ss += t * (2 * sp + t * pp);
    sp += t * pp;
  }

  void turn(double beta, double rz) {
    sp *= beta;
    pp = rz + beta * beta * pp;
  }
};

}  // namespace

TruncatedCg::TruncatedCg(Index size, const Reducer& reducer)
    : reducer_(reducer), residual_(size), direction_(size), work_(size) {}

CgResult TruncatedCg::solve(CgOperator& op, View gradient, const CgLimits& limits, Span step) {
  using enum CgResult::Ending;
  fill(step, 0);
  copy(gradient, residual_);
  scale(-1, residual_);
  op.precondition(residual_, direction_);
  double rz = reducer_.dot(residual_, direction_);
  const double wanted =
      std::max(limits.absolute * limits.absolute, limits.relative * limits.relative * rz);
  const double target = std::min(wanted, limits.loosest * limits.loosest * rz);
  Geometry geometry{.pp = rz};

  CgResult result;
  while (rz > target && result.iterations < limits.iterations) {
    ++result.iterations;
    op.multiply(direction_, work_);
    const double curvature = reducer_.dot(direction_, work_);
    const double reach = geometry.distance_to(limits.radius);
    const double minimizer = curvature > 0 ? rz / curvature : kInfinity;
    if (minimizer >= reach) result.ending = curvature > 0 ? kBoundary : kNegativeCurvature;
    const double t = std::min(minimizer, reach);
    if (t == kInfinity) return result;

    axpy(t, direction_, step);
    geometry.advance(t);
    result.decrease += t * (rz - t * curvature / 2);
    result.norm = std::sqrt(geometry.ss);
    if (result.on_boundary()) return result;

    axpy(-t, work_, residual_);
    op.precondition(residual_, work_);
    const double next_rz = reducer_.dot(residual_, work_);
    const double beta = next_rz / rz;
    for (Index j = 0; j < length(work_); ++j) direction_[j] = work_[j] + beta * direction_[j];
    geometry.turn(beta, next_rz);
    rz = next_rz;
  }
  if (rz <= target) result.ending = kConverged;
  return result;
}

}  // namespace keel
