// What takes the place of linalg/suitesparse/ in a build with KEEL_GPL_LIBRARIES=OFF.
#include <stdexcept>

#include "linalg/kkt/chain.hpp"
#include "linalg/out_of_memory.hpp"
#include "linalg/qr/multifrontal_qr.hpp"

namespace keel {
namespace {

class BuiltinQr final : public SemiNormalQr {
 public:
  BuiltinQr(const Pattern& pattern, const FactorControl& control)
      : qr_(pattern, control), values_(pattern.indices.size()) {}

  Kernel kernel() const override { return Kernel::kBuiltinQr; }
  Span values() override { return values_; }
  void solve_semi_normal(Span v) override { qr_.solve_semi_normal(v); }

  void factor() override {
    needing({"the QR factor", sizeof(double) * qr_.nonzeros(), "Try fletcher_factorization=ldl."},
            [this] { qr_.factor(values_, 0); });
  }

 private:
  MultifrontalQr qr_;
  Vector values_;
};

}  // namespace

bool has_gpl_libraries() { return false; }

std::unique_ptr<FactorChain> make_suitesparse_chain(const ChainSetting& /*setting*/) {
  throw std::logic_error("factorization=suitesparse was accepted in a build that lacks it");
}

std::unique_ptr<SemiNormalQr> make_semi_normal_qr(const Pattern& pattern,
                                                  const FactorControl& control) {
  return std::make_unique<BuiltinQr>(pattern, control);
}

std::optional<RankRevealingQr> rank_revealing_qr(const Pattern& pattern, View values,
                                                 double tolerance, double most_flops) {
  MultifrontalQr qr(pattern);
  if (qr.flops() > most_flops) return std::nullopt;
  qr.factor(values, tolerance);
  return qr.by_columns();
}

}  // namespace keel
