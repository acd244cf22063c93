#include <optional>

#include "linalg/kkt/chain.hpp"
#include "linalg/kkt/multifrontal_ldl.hpp"
#include "linalg/kkt/simplicial_ldl.hpp"

namespace keel {
namespace {

// 1e-6 is the threshold that Ipopt gives MUMPS.
enum Link { kFixedOrder, kDelayed, kCareful, kShifted, kFarShifted, kLinkCount };
constexpr std::array<Pivoting, kLinkCount> kLinks{{
    {.threshold = kLeastThreshold, .delays = false, .shift = 0},
    {.threshold = 1e-6, .delays = true, .shift = 0},
    {.threshold = 1e-2, .delays = true, .shift = 0},
    {.threshold = 1e-2, .delays = true, .shift = kSingularShift},
    {.threshold = 1e-2, .delays = true, .shift = 1e-6},
}};

class BuiltinChain final : public FactorChain {
 public:
  explicit BuiltinChain(const ChainSetting& setting) : setting_(setting), matrix_(setting.matrix) {}

  void set_threads(int threads) override {
    if (threads == threads_ || is_dense()) return;
    if (multifrontal_) multifrontal_->set_threads(threads);
    threads_ = threads;
  }

  Inertia factor(bool /*least_squares*/) override {
    settled_ = false;
    if (is_dense()) return factor_from(kCareful);
    if (matrix_.order() > kSmallOrder) return factor_from(kFixedOrder);
    if (!setting_.has_short_columns()) return factor_from(kDelayed);
    const Inertia inertia = factor_from(kFixedOrder);
    const bool suspect =
        inertia == Inertia::kNonconvex && is_simplicial() && simplicial().loosened();
    return suspect ? factor_from(kDelayed) : inertia;
  }

  void solve(Span v) override {
    if (is_simplicial()) {
      simplicial().solve(v);
    } else {
      multifrontal().solve(v);
    }
  }

  double shift() const override { return kLinks[link_].shift; }
  bool stable() const override { return link_ != kFixedOrder; }

  // The caller has been told that the inertia is right. If a safer factor disagrees, A is too
  // close to singular to tell, and the factor that gave the verdict is restored.
  bool move_on(const BackwardError& error) override {
    if (settled_ || link_ >= kShifted) return false;
    const int previous = link_;
    const bool singular = error.meets(0) || (link_ != kFixedOrder && multifrontal().singular());
    if (factor_from(singular ? kShifted : link_ + 1) == Inertia::kCorrect) return true;
    factor_at(previous);
    settled_ = true;
    return false;
  }

 private:
  bool is_dense() const { return matrix_.order() <= kDenseOrder; }
  bool is_simplicial() const { return link_ == kFixedOrder && setting_.has_short_columns(); }

  Inertia factor_from(int link) {
    Inertia inertia = Inertia::kFailed;
    for (; inertia == Inertia::kFailed && link < kLinkCount; ++link) inertia = factor_at(link);
    return inertia;
  }

  Inertia factor_at(int link) {
    link_ = link;
    ++setting_.factorizations;
    return is_simplicial() ? simplicial().factor(kLinks[link])
                           : multifrontal().factor(kLinks[link]);
  }

  SimplicialLdl& simplicial() {
    if (!simplicial_) {
      simplicial_.emplace(matrix_, static_cast<std::size_t>(setting_.nonzeros), setting_.control);
    }
    return *simplicial_;
  }

  MultifrontalLdl& multifrontal() {
    if (!multifrontal_) {
      multifrontal_.emplace(matrix_,
                            is_dense() ? AssemblyTree::single_front(matrix_.order())
                                       : AssemblyTree::supernodal(matrix_.lower()),
                            threads_, setting_.control);
    }
    return *multifrontal_;
  }

  ChainSetting setting_;
  const ScaledKkt& matrix_;
  std::optional<SimplicialLdl> simplicial_;
  std::optional<MultifrontalLdl> multifrontal_;
  int threads_ = 1;
  int link_ = kFixedOrder;
  bool settled_ = false;  // no safer link will be tried for this matrix
};

}  // namespace

std::unique_ptr<FactorChain> make_builtin_chain(const ChainSetting& setting) {
  return std::make_unique<BuiltinChain>(setting);
}

}  // namespace keel
