#include "linalg/kkt.hpp"

#include <optional>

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

// The mean length of L's columns, weighted by their work, below which fronts are too small to pay.
constexpr double kSimplicialLength = 20;

// The factorizations, from the fastest to the safest. Each is tried when the one before has too
// few negative pivots or gives a poor solution.
constexpr std::array<Pivoting, 5> kLinks{
    {{1e-9, false, 0}, {1e-6, true, 0}, {1e-2, true, 0}, {1e-2, true, 1e-10}, {1e-2, true, 1e-6}}};
constexpr int kUnpivoted = 0;
constexpr int kPivoted = 1;
constexpr int kCareful = 2;
constexpr int kShifted = 3;

// Errors up to these do not justify another factorization, whatever the tolerance.
constexpr double kUnpivotedError = 1e-12;
constexpr double kPivotedError = 1e-8;

}  // namespace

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
    return factor_from(first_link());
  }

  double solve(View rhs, Span solution, double tolerance) {
    matrix_.scale_in(rhs, rhs_);
    double error = refine(tolerance);
    while (needs_safer_link(error, tolerance) && advance()) error = refine(tolerance);
    matrix_.scale_out(solution_, solution);
    if (std::isfinite(error) && all_finite(solution)) return error;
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

  int first_link() const {
    if (is_dense()) return kCareful;
    return kUnpivoted;
  }
  bool is_simplicial() const {
    return link_ == kUnpivoted && flops_ < kSimplicialLength * nonzeros_;
  }

  Inertia factor_from(int link) {
    Inertia inertia = Inertia::kFailed;
    for (; inertia == Inertia::kFailed && link < length(kLinks); ++link) inertia = factor_at(link);
    return inertia;
  }

  Inertia factor_at(int link) {
    link_ = link;
    if (is_simplicial() && !simplicial_) simplicial_.emplace(matrix_);
    if (!is_simplicial() && !multifrontal_) {
      multifrontal_.emplace(matrix_,
                            is_dense() ? AssemblyTree::single_front(matrix_.order())
                                       : AssemblyTree::supernodal(matrix_.lower()),
                            threads_);
    }
    settled_ = false;
    ++factorizations_;

    const Inertia inertia =
        is_simplicial() ? simplicial_->factor(kLinks[link]) : multifrontal_->factor(kLinks[link]);
    if (inertia == Inertia::kCorrect) woodbury_.prepare([this](Span v) { solve_sparse(v); });
    return inertia;
  }

  bool needs_safer_link(double error, double tolerance) const {
    if (settled_ || link_ >= kShifted) return false;
    return error > std::max(tolerance, link_ == kUnpivoted ? kUnpivotedError : kPivotedError);
  }

  // The caller has been told that the inertia is right. If a safer factor disagrees, K is too
  // close to singular to tell, and the factor that gave the verdict is restored.
  bool advance() {
    const int previous = link_;
    const bool singular = link_ != kUnpivoted && multifrontal_->singular();
    if (factor_from(singular ? kShifted : link_ + 1) == Inertia::kCorrect) return true;
    factor_at(previous);
    settled_ = true;
    return false;
  }

  // A shifted factor stands for a singular K, and is refined towards the shifted matrix.
  double refine(double tolerance) {
    shift_ = kLinks[link_].shift;
    const double error = refinement_.solve(*this, rhs_, solution_, tolerance);
    if (shift_ == 0) return error;
    shift_ = 0;
    return refinement_.measure(*this, rhs_, solution_);
  }

  void solve_sparse(Span v) {
    if (is_simplicial()) {
      simplicial_->solve(v);
    } else {
      multifrontal_->solve(v);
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
  int link_ = kUnpivoted;
  bool settled_ = false;
  double shift_ = 0;
};

KktSolver::KktSolver(const Pattern& hessian, const Pattern& jacobian, std::int64_t& factorizations)
    : chain_(std::make_unique<Chain>(hessian, jacobian, kkt_graph(hessian, jacobian),
                                     factorizations)) {}
KktSolver::~KktSolver() = default;

void KktSolver::set_threads(int threads) { chain_->set_threads(std::max(threads, 1)); }
Inertia KktSolver::factor(const KktMatrix& matrix) { return chain_->factor(matrix); }
double KktSolver::solve(View rhs, Span solution, double tolerance) {
  return chain_->solve(rhs, solution, tolerance);
}
double KktSolver::factor_flops() const { return chain_->flops(); }
double KktSolver::factor_nonzeros() const { return chain_->nonzeros(); }

}  // namespace keel
