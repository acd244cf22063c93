// A limit on the work of a search. It counts operations, so results do not depend on timing.
#pragma once

#include "linalg/factor_control.hpp"

namespace keel {

class Budget {
 public:
  // In floating-point operations of a dense factorization. `control` may interrupt the search.
  Budget(double flops, const FactorControl& control) : flops_(flops), control_(&control) {}

  bool spent() const { return flops_ <= 0; }

  // A separate budget, no larger than this one.
  Budget at_most(double flops) const { return {flops < flops_ ? flops : flops_, *control_}; }

  // Pays for a pass over this many entries of sparse vectors.
  void pay_for(double entries) {
    flops_ -= kFlopsPerEntry * entries;
    control_->check_interrupt();
  }

 private:
  static constexpr double kFlopsPerEntry = 20;

  double flops_;
  const FactorControl* control_;
};

}  // namespace keel
