// What one residual r with the weight w adds to f:
//
//     phi(r) = C^2 rho(z) / 2,      z = w r^2 / C^2,      C = loss_scale.
#pragma once

#include "core/common_options.hpp"
#include "model/residuals.hpp"

namespace keel {

class Loss {
 public:
  struct Term {
    double value;
    double weight;     // w rho'(z) = phi' / r, which makes a parabola that lies above phi
    double curvature;  // phi''
  };

  Loss() = default;
  Loss(const Residuals& residuals, const Options& options)
      : kind_(residuals.recognized ? option::Loss::kSquared
                                   : options.choice<option::Loss>(option::kLoss)),
        scale_(options[option::kLossScale]) {}

  bool robust() const { return kind_ != option::Loss::kSquared; }

  // sqrt(w) |r| has a kink, so a reformulation of its own adds it, and the terms here are zero.
  bool one_norm() const { return kind_ == option::Loss::kL1; }

  Term operator()(double r, double w) const {
    if (one_norm()) return {0, 0, 0};
    const double square = w * r * r;
    if (!robust()) return {square / 2, w, w};
    const double z = square / (scale_ * scale_);
    if (kind_ == option::Loss::kCauchy) {  // rho = log(1 + z)
      const double slope = 1 / (1 + z);
      return {scale_ * scale_ * std::log1p(z) / 2, w * slope, w * slope * (2 * slope - 1)};
    }
    if (kind_ == option::Loss::kSoftL1) {  // rho = 2 (sqrt(1 + z) - 1)
      const double root = std::sqrt(1 + z);
      return {square / (root + 1), w / root, w / root / (1 + z)};
    }
    if (z <= 1) return {square / 2, w, w};  // Huber: rho = z, and beyond 1, 2 sqrt(z) - 1
    const double root = std::sqrt(z);
    return {scale_ * scale_ * (root - 0.5), w / root, 0};
  }

 private:
  option::Loss kind_ = option::Loss::kSquared;
  double scale_ = 1;
};

}  // namespace keel
