#include "linalg/kkt.hpp"

#include "linalg/ordering.hpp"
#include "linalg/refinement.hpp"
#include "linalg/scaled_kkt.hpp"
#include "linalg/simplicial_ldl.hpp"
#include "linalg/woodbury.hpp"

namespace keel {

class KktSolver::Chain final : Preconditioned {
 public:
  Chain(const Pattern& hessian, const Pattern& jacobian, const Pattern& graph,
        std::int64_t& factorizations)
      : factorizations_(factorizations),
        matrix_(hessian, jacobian, graph, fill_reducing_order(graph)),
        simplicial_(matrix_),
        refinement_(matrix_.order()),
        rhs_(matrix_.order()),
        solution_(matrix_.order()) {}

  Inertia factor(const KktMatrix& matrix) {
    if (!matrix_.assemble(matrix)) return Inertia::kFailed;
    woodbury_.set_term(matrix_, matrix.hessian.low_rank);
    for (const double shift : {0.0, 1e-8, 1e-6}) {
      ++factorizations_;
      const Index negatives = simplicial_.factor(shift);
      if (negatives > matrix_.constraints()) return Inertia::kNonconvex;
      if (negatives < matrix_.constraints()) continue;
      woodbury_.prepare([this](Span v) { simplicial_.solve(v); });
      return Inertia::kCorrect;
    }
    return Inertia::kFailed;
  }

  double solve(View rhs, Span solution, double tolerance) {
    matrix_.scale_in(rhs, rhs_);
    const double error = refinement_.solve(*this, rhs_, solution_, tolerance);
    matrix_.scale_out(solution_, solution);
    return error;
  }

  double flops() const { return simplicial_.flops(); }
  double nonzeros() const { return simplicial_.nonzeros(); }

 private:
  void multiply(View v, Span out) override {
    matrix_.multiply(v, out);
    woodbury_.add_product(v, out);
  }
  void precondition(Span v) override {
    simplicial_.solve(v);
    woodbury_.correct(v);
  }

  std::int64_t& factorizations_;
  ScaledKkt matrix_;
  SimplicialLdl simplicial_;
  Woodbury woodbury_;
  Refinement refinement_;
  Vector rhs_;
  Vector solution_;
};

KktSolver::KktSolver(const Pattern& hessian, const Pattern& jacobian, std::int64_t& factorizations)
    : chain_(std::make_unique<Chain>(hessian, jacobian, kkt_graph(hessian, jacobian),
                                     factorizations)) {}
KktSolver::~KktSolver() = default;

void KktSolver::set_threads(int /*threads*/) {}
Inertia KktSolver::factor(const KktMatrix& matrix) { return chain_->factor(matrix); }
double KktSolver::solve(View rhs, Span solution, double tolerance) {
  return chain_->solve(rhs, solution, tolerance);
}
double KktSolver::factor_flops() const { return chain_->flops(); }
double KktSolver::factor_nonzeros() const { return chain_->nonzeros(); }

}  // namespace keel
