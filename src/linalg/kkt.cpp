#include "linalg/kkt.hpp"

#include <optional>
#include <utility>

#include "linalg/kkt/multifrontal_ldl.hpp"
#include "linalg/kkt/ordering.hpp"
#include "linalg/kkt/refinement.hpp"
#include "linalg/kkt/scaled_kkt.hpp"
#include "linalg/kkt/simplicial_ldl.hpp"
#include "linalg/kkt/woodbury.hpp"

namespace keel {
namespace {

// Up to this order a dense factorization costs less than ordering a sparse one.
constexpr Index kDenseOrder = 32;

// Up to this order, delayed pivots cost so little that no verdict need rest on enlarged ones.
constexpr Index kSmallOrder = 1000;

// The mean length of L's columns, weighted by their work, below which fronts are too small to pay.
constexpr double kSimplicialLength = 20;

// The ways to factor, from the fastest to the safest. One that leaves the inertia open, or gives a
// poor solution, hands over to the next. 1e-6 is the threshold that Ipopt gives MUMPS.
enum Link { kFixedOrder, kDelayed, kCareful, kShifted, kFarShifted, kLinkCount };
constexpr std::array<Pivoting, kLinkCount> kLinks{{
    {.threshold = kLeastThreshold, .delays = false, .shift = 0},
    {.threshold = 1e-6, .delays = true, .shift = 0},
    {.threshold = 1e-2, .delays = true, .shift = 0},
    {.threshold = 1e-2, .delays = true, .shift = 1e-10},
    {.threshold = 1e-2, .delays = true, .shift = 1e-6},
}};

constexpr int kMostThreads = 64;

// Whatever the tolerance, an error this small does not justify another factorization.
constexpr double kGoodError = 1e-10;
// A stable factorization with an error above this shows that K is singular.
constexpr double kSingularError = 1e-8;

}  // namespace

// Each factor() starts from the first link, so results do not depend on earlier matrices.
class KktSolver::Chain final : Preconditioned {
 public:
  Chain(const Pattern& hessian, const Pattern& jacobian, const Pattern& graph,
        std::int64_t& factorizations)
      : Chain(hessian, jacobian, graph,
              graph.columns <= kDenseOrder ? natural_order(graph.columns)
                                           : fill_reducing_order(graph),
              factorizations) {}

  void set_threads(int threads) {
    if (threads == threads_ || is_dense()) return;
    if (multifrontal_) multifrontal_->set_threads(threads);
    threads_ = threads;
  }

  Inertia factor(const KktMatrix& matrix) {
    if (!matrix_.assemble(matrix)) return Inertia::kFailed;
    woodbury_.set_term(matrix_, matrix.hessian.low_rank);
    settled_ = false;
    if (is_dense()) return factor_from(kCareful);
    if (matrix_.order() > kSmallOrder) return factor_from(kFixedOrder);
    if (!has_short_columns()) return factor_from(kDelayed);
    const Inertia inertia = factor_from(kFixedOrder);
    const bool suspect =
        inertia == Inertia::kNonconvex && is_simplicial() && simplicial().loosened();
    return suspect ? factor_from(kDelayed) : inertia;
  }

  double solve(View rhs, Span solution, double tolerance) {
    matrix_.scale_in(rhs, rhs_);
    BackwardError error = refine(tolerance);
    while (!suffices(error, tolerance) && move_on(error)) error = refine(tolerance);
    matrix_.scale_out(solution_, solution);
    if (std::isfinite(error.value) && all_finite(solution)) return error.value;
    fill(solution, 0);
    return 1;
  }

  double flops() const { return flops_; }
  double nonzeros() const { return nonzeros_; }

 private:
  Chain(const Pattern& hessian, const Pattern& jacobian, const Pattern& graph,
        const Ordering& ordering, std::int64_t& factorizations)
      : factorizations_(factorizations),
        flops_(ordering.flops),
        nonzeros_(ordering.nonzeros),
        matrix_(hessian, jacobian, graph, ordering.order),
        refinement_(matrix_.order()),
        rhs_(matrix_.order()),
        solution_(matrix_.order()) {}

  bool is_dense() const { return matrix_.order() <= kDenseOrder; }
  bool has_short_columns() const { return flops_ < kSimplicialLength * nonzeros_; }
  bool is_simplicial() const { return link_ == kFixedOrder && has_short_columns(); }

  Inertia factor_from(int link) {
    Inertia inertia = Inertia::kFailed;
    for (; inertia == Inertia::kFailed && link < kLinkCount; ++link) inertia = factor_at(link);
    return inertia;
  }

  Inertia factor_at(int link) {
    link_ = link;
    ++factorizations_;
    const Inertia inertia =
        is_simplicial() ? simplicial().factor(kLinks[link]) : multifrontal().factor(kLinks[link]);
    if (inertia == Inertia::kCorrect) woodbury_.prepare([this](Span v) { solve_sparse(v); });
    return inertia;
  }

  SimplicialLdl& simplicial() {
    if (!simplicial_) simplicial_.emplace(matrix_, static_cast<std::size_t>(nonzeros_));
    return *simplicial_;
  }

  MultifrontalLdl& multifrontal() {
    if (!multifrontal_) {
      multifrontal_.emplace(matrix_,
                            is_dense() ? AssemblyTree::single_front(matrix_.order())
                                       : AssemblyTree::supernodal(matrix_.lower()),
                            threads_);
    }
    return *multifrontal_;
  }

  bool suffices(const BackwardError& error, double tolerance) const {
    const bool stable = link_ != kFixedOrder || error.meets(0);
    if (error.value <= std::max(tolerance, stable ? kSingularError : kGoodError)) return true;
    return settled_ || link_ >= kShifted || !all_finite(rhs_);
  }

  // The caller has been told that the inertia is right. If a safer factor disagrees, K is too
  // close to singular to tell, and the factor that gave the verdict is restored.
  bool move_on(const BackwardError& error) {
    const int previous = link_;
    const bool singular = error.meets(0) || (link_ != kFixedOrder && multifrontal().singular());
    if (factor_from(singular ? kShifted : link_ + 1) == Inertia::kCorrect) return true;
    factor_at(previous);
    settled_ = true;
    return false;
  }

  // A shifted factor stands for a singular K, and is refined towards the shifted matrix.
  BackwardError refine(double tolerance) {
    shift_ = kLinks[link_].shift;
    const BackwardError error = refinement_.solve(*this, rhs_, solution_, tolerance);
    return std::exchange(shift_, 0) == 0 ? error : refinement_.measure(*this, rhs_, solution_);
  }

  void solve_sparse(Span v) {
    if (is_simplicial()) {
      simplicial().solve(v);
    } else {
      multifrontal().solve(v);
    }
  }

  void multiply(View v, Span out) override {
    matrix_.multiply(v, out);
    woodbury_.add_product(v, out);
    for (Index k = 0; shift_ != 0 && k < length(v); ++k) {
      out[k] += (matrix_.is_constraint(k) ? -shift_ : shift_) * v[k];
    }
  }

  void precondition(Span v) override {
    solve_sparse(v);
    woodbury_.correct(v);
  }

  std::int64_t& factorizations_;
  double flops_;
  double nonzeros_;
  ScaledKkt matrix_;
  std::optional<SimplicialLdl> simplicial_;
  std::optional<MultifrontalLdl> multifrontal_;
  Woodbury woodbury_;
  Refinement refinement_;
  Vector rhs_;
  Vector solution_;
  int threads_ = 1;
  int link_ = kFixedOrder;
  bool settled_ = false;  // no safer link will be tried for this matrix
  double shift_ = 0;      // of the matrix that multiply() applies
};

KktSolver::KktSolver(const Pattern& hessian, const Pattern& jacobian, std::int64_t& factorizations)
    : chain_(std::make_unique<Chain>(hessian, jacobian, kkt_graph(hessian, jacobian),
                                     factorizations)) {}
KktSolver::~KktSolver() = default;

void KktSolver::set_threads(int threads) {
  chain_->set_threads(std::clamp(threads, 1, kMostThreads));
}
Inertia KktSolver::factor(const KktMatrix& matrix) { return chain_->factor(matrix); }
double KktSolver::solve(View rhs, Span solution, double tolerance) {
  return chain_->solve(rhs, solution, tolerance);
}
double KktSolver::factor_flops() const { return chain_->flops(); }
double KktSolver::factor_nonzeros() const { return chain_->nonzeros(); }

}  // namespace keel
