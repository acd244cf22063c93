#include "linalg/kkt.hpp"

#include <chrono>
#include <utility>

#include "linalg/kkt/block_elimination.hpp"
#include "linalg/kkt/chain.hpp"
#include "linalg/kkt/ordering.hpp"
#include "linalg/kkt/woodbury.hpp"
#include "linalg/out_of_memory.hpp"

namespace keel {
namespace {

constexpr int kMostThreads = 64;

// Whatever the tolerance, an error this small does not justify another factorization.
constexpr double kGoodError = 1e-10;
// A stable factorization with an error above this shows that K is singular.
constexpr double kSingularError = 1e-8;

// A solve with a factor of more entries than this is long enough to look at the clock first.
constexpr double kLongSolve = 1e5;

// The peak of the analysis for each entry and row of K, and a factor's value and index.
constexpr double kAnalysisBytes = 24;
constexpr double kFactorBytes = 12;

MemoryNeed analysis_need(const Pattern& hessian, const Pattern& jacobian) {
  const double size = 1.0 * hessian.nonzeros() + jacobian.nonzeros() + hessian.rows + jacobian.rows;
  return {"the analysis of the KKT matrix", kAnalysisBytes * size, kFactorAdvice};
}

// Tells the control how long it lived.
class TaskTimer {
 public:
  TaskTimer(FactorControl& control, KktTask task) : control_(control), task_(task) {}
  ~TaskTimer() {
    control_.add_seconds(task_, std::chrono::duration<double>(Clock::now() - began_).count());
  }
  TaskTimer(const TaskTimer&) = delete;
  TaskTimer& operator=(const TaskTimer&) = delete;

 private:
  using Clock = std::chrono::steady_clock;

  FactorControl& control_;
  KktTask task_;
  Clock::time_point began_ = Clock::now();
};

}  // namespace

class KktSolver::Work final : Preconditioned {
 public:
  Work(const Pattern& hessian, const Pattern& jacobian, const Pattern& graph,
       std::int64_t& factorizations, FactorControl& control)
      : Work(hessian, jacobian, graph,
             graph.columns <= kDenseOrder ? natural_order(graph.columns)
                                          : fill_reducing_order(graph, control),
             factorizations, control) {}

  void set_threads(int threads) {
    if (chain_) chain_->set_threads(threads);
    threads_ = threads;
  }

  Inertia factor(const KktMatrix& matrix) {
    if (!matrix_.assemble(matrix)) return Inertia::kFailed;
    choose_chain();
    woodbury_.set_term(matrix_, matrix.hessian.low_rank);
    const Inertia inertia = chain_->factor(is_least_squares(matrix.hessian));
    if (inertia == Inertia::kCorrect) prepare_low_rank_term();
    return inertia;
  }

  double solve(View rhs, Span solution, double tolerance) {
    matrix_.scale_in(rhs, rhs_);
    BackwardError error = refine(tolerance);
    while (!suffices(error, tolerance) && chain_->move_on(error)) {
      prepare_low_rank_term();
      error = refine(tolerance);
    }
    matrix_.scale_out(solution_, solution);
    if (std::isfinite(error.value) && all_finite(solution)) return error.value;
    fill(solution, 0);
    return 1;
  }

  const ChainSetting& setting() const { return setting_; }

  MemoryNeed need() const {
    return {"the factor of the KKT matrix", kFactorBytes * setting_.nonzeros, kFactorAdvice};
  }

 private:
  Work(const Pattern& hessian, const Pattern& jacobian, const Pattern& graph,
       const Ordering& ordering, std::int64_t& factorizations, FactorControl& control)
      : matrix_(hessian, jacobian, graph, ordering.order),
        setting_{matrix_, ordering.flops, ordering.nonzeros, factorizations, control},
        refinement_(matrix_.order()),
        rhs_(matrix_.order()),
        solution_(matrix_.order()) {}

  // The option may change between solves. The order and the stored matrix serve both chains.
  void choose_chain() {
    const Factorization choice = setting_.control.factorization();
    const bool library = choice == Factorization::kSuiteSparse;
    if (chain_ && library == library_) return;
    chain_.reset();
    chain_ = library ? make_suitesparse_chain(setting_) : make_builtin_chain(setting_);
    chain_->set_threads(threads_);
    library_ = library;
  }

  bool is_least_squares(const Symmetric& hessian) const {
    if (!hessian.values.empty() || !hessian.low_rank.signs.empty()) return false;
    for (Index k = 0; k < matrix_.order(); ++k) {
      if (!matrix_.is_constraint(k) && !(matrix_.diagonal()[k] > 0)) return false;
    }
    return true;
  }

  void prepare_low_rank_term() {
    woodbury_.prepare([this](Span v) { solve_sparse(v); });
  }

  bool suffices(const BackwardError& error, double tolerance) const {
    const bool stable = chain_->stable() || error.meets(0);
    return error.value <= std::max(tolerance, stable ? kSingularError : kGoodError) ||
           !all_finite(rhs_);
  }

  // A shifted factor stands for a singular K, and is refined towards the shifted matrix.
  BackwardError refine(double tolerance) {
    shift_ = chain_->shift();
    const BackwardError error = refinement_.solve(*this, rhs_, solution_, tolerance);
    return std::exchange(shift_, 0) == 0 ? error : refinement_.measure(*this, rhs_, solution_);
  }

  void solve_sparse(Span v) {
    if (setting_.nonzeros > kLongSolve) setting_.control.check_interrupt();
    chain_->solve(v);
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

  ScaledKkt matrix_;
  ChainSetting setting_;
  std::unique_ptr<FactorChain> chain_;
  bool library_ = false;  // whether that is SuiteSparse's
  Woodbury woodbury_;
  Refinement refinement_;
  Vector rhs_;
  Vector solution_;
  int threads_ = 1;
  double shift_ = 0;  // of the matrix that multiply() applies
};

KktSolver::KktSolver(const Pattern& hessian, const Pattern& jacobian, std::int64_t& factorizations,
                     FactorControl& control)
    : hessian_(hessian), jacobian_(jacobian), factorizations_(factorizations), control_(control) {
  const TaskTimer timer(control, KktTask::kAnalysis);
  blocks_ = needing(analysis_need(hessian, jacobian),
                    [&] { return BlockElimination::find(hessian, jacobian); });
  work_ = blocks_ ? analyse(blocks_->hessian_pattern(), blocks_->jacobian_pattern())
                  : analyse(hessian, jacobian);
}

KktSolver::~KktSolver() = default;

std::unique_ptr<KktSolver::Work> KktSolver::analyse(const Pattern& hessian,
                                                    const Pattern& jacobian) {
  auto work = needing(analysis_need(hessian, jacobian), [&] {
    return std::make_unique<Work>(hessian, jacobian, kkt_graph(hessian, jacobian), factorizations_,
                                  control_);
  });
  work->set_threads(threads_);
  return work;
}

void KktSolver::set_threads(int threads) {
  threads_ = std::clamp(threads, 1, kMostThreads);
  work_->set_threads(threads_);
  if (whole_) whole_->set_threads(threads_);
}

Inertia KktSolver::factor(const KktMatrix& matrix) {
  const TaskTimer timer(control_, KktTask::kFactor);
  if (!blocks_) return needing(work_->need(), [&] { return work_->factor(matrix); });
  control_.check_interrupt();
  const Inertia of_blocks = blocks_->eliminate(matrix);
  factored_whole_ = of_blocks == Inertia::kFailed;
  if (of_blocks == Inertia::kNonconvex) {
    ++factorizations_;
    control_.count(Kernel::kMultifrontal);
    return of_blocks;
  }
  if (factored_whole_ && !whole_) whole_ = analyse(hessian_, jacobian_);
  Work& work = factored_whole_ ? *whole_ : *work_;
  return needing(work.need(),
                 [&] { return work.factor(factored_whole_ ? matrix : blocks_->rest(matrix)); });
}

double KktSolver::solve(View rhs, Span solution, double tolerance) {
  const TaskTimer timer(control_, KktTask::kSolve);
  Work& work = factored_whole_ ? *whole_ : *work_;
  if (!blocks_ || factored_whole_)
    return needing(work.need(), [&] { return work.solve(rhs, solution, tolerance); });
  blocks_->forward(rhs);
  const double error = needing(
      work.need(), [&] { return work.solve(blocks_->rhs(), blocks_->solution(), tolerance); });
  blocks_->back(solution);
  if (all_finite(solution)) return error;
  fill(solution, 0);
  return 1;
}

double KktSolver::factor_flops() const {
  return work_->setting().flops + (blocks_ ? blocks_->flops() : 0);
}

double KktSolver::factor_nonzeros() const {
  return work_->setting().nonzeros + (blocks_ ? blocks_->nonzeros() : 0);
}

}  // namespace keel
