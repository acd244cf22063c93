#include "methods/lm/damping.hpp"

namespace keel {
namespace {

constexpr double kFastestFall = 1e-2;
constexpr double kFastestGrowth = 1e3;

}  // namespace

void Damping::succeed(double ratio, double least) {
  const double centred = 2 * std::min(ratio, 1.0) - 1;
  const double factor =
      std::max(1 - centred * centred * centred, growth_ > 2 ? 1.0 / 3 : kFastestFall);
  lambda_ = std::max(factor * lambda_, least);
  growth_ = 2;
}

void Damping::fail(double curvature) {
  lambda_ = growth_ * std::max(lambda_, curvature / 2);
  growth_ = std::min(2 * growth_, kFastestGrowth);
}

}  // namespace keel
