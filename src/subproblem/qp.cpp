// The active-set iteration runs first, from the caller's guess. When it stops making progress, an
// interior-point method finds a better guess, which the active-set iteration confirms.
#include "subproblem/qp.hpp"

#include "subproblem/qp/active_set.hpp"
#include "subproblem/qp/interior.hpp"

namespace keel {
namespace {

// An interior-point solve costs about this many factorizations.
constexpr int kMostFaces = 12;

// Active sets in a row that may fail to lower the number of changes (Judice and Pires 1994).
constexpr int kPatience = 3;

constexpr int kMostInteriorSteps = 80;

// An interior iterate is worth confirming once its errors have fallen by the first factor, and
// again after each further fall by the second.
constexpr double kFirstCrossover = 1e-4;
constexpr double kNextCrossover = 1e-2;
constexpr int kCrossoverFaces = 3;

// Keeps the interior iterate's choice among nearly equivalent steps and multipliers, whose signs
// are right (Mehrotra and Ye 1993).
constexpr double kCrossoverProximity = 1e-11;

}  // namespace

class QpSolver::Work {
 public:
  Work(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt, Context& context)
      : context_(context), kkt_(hessian, jacobian, kkt, context), newton_(kkt_), interior_(kkt_) {}

  void reset() { kkt_.reset(); }

  QpStatus solve(const Qp& qp, QpSolution& point) {
    kkt_.begin();
    int failures = 0;
    do {
      const bool solved = iterate_active_sets(qp, point) || iterate_interior(qp, point);
      if (solved && newton_.descends(qp, point)) {
        ActiveSetNewton::clip(qp, point);
        point.shift = kkt_.shift();
        return QpStatus::kSolved;
      }
      context_.log.detail(solved ? "QP: no descent" : "QP: not solved", ", shift ", kkt_.shift());
      failures += solved ? 0 : 1;
    } while (failures < 8 && kkt_.raise_shift());
    return QpStatus::kFailed;
  }

 private:
  bool iterate_active_sets(const Qp& qp, QpSolution& point) {
    ActiveSetNewton::admit(qp, point);
    Index fewest = std::numeric_limits<Index>::max();
    for (int faces = 0, idle = 0; faces < kMostFaces && idle < kPatience; ++faces) {
      fill(point.step, 0);
      copy(qp.estimate, point.y);
      if (!newton_.solve_face(qp, 0, point)) return false;
      const ActiveSetNewton::Outcome outcome = newton_.revise(qp, point);
      context_.log.detail("QP: active set, changes ", outcome.changes, ", shift ", kkt_.shift());
      if (outcome.changes == 0) {
        // With no curvature along a free direction of descent, the equations have no solution.
        if (outcome.stationary) return true;
        if (!kkt_.raise_shift()) return false;
        continue;
      }
      idle = outcome.changes < fewest ? 0 : idle + 1;
      fewest = std::min(fewest, outcome.changes);
      context_.check_time();
    }
    return false;
  }

  bool iterate_interior(const Qp& qp, QpSolution& point) {
    if (!interior_.start(qp)) return false;
    double due = kFirstCrossover;
    for (int k = 0; k < kMostInteriorSteps && interior_.advance(qp); ++k) {
      context_.check_time();
      context_.log.detail("QP: interior, reduction ", interior_.reduction(), ", changes ",
                          interior_.changes(), ", shift ", kkt_.shift());
      if (interior_.reduction() > due) continue;
      due = kNextCrossover * interior_.reduction();
      if (cross_over(qp, point)) return true;
    }
    return cross_over(qp, point);
  }

  bool cross_over(const Qp& qp, QpSolution& point) {
    interior_.guess(qp, point);
    ActiveSetNewton::admit(qp, point);
    Index previous = std::numeric_limits<Index>::max();
    for (int faces = 0; faces < kCrossoverFaces; ++faces) {
      if (!newton_.solve_face(qp, kCrossoverProximity, point)) return false;
      const ActiveSetNewton::Outcome outcome = newton_.revise(qp, point);
      context_.log.detail("QP: crossover, changes ", outcome.changes);
      if (outcome.changes == 0 && outcome.stationary && outcome.consistent) return true;
      if (outcome.changes >= previous) return false;
      previous = outcome.changes;
    }
    return false;
  }

  Context& context_;
  ConvexKkt kkt_;
  ActiveSetNewton newton_;
  InteriorQp interior_;
};

QpSolver::QpSolver(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt,
                   Context& context)
    : work_(std::make_unique<Work>(hessian, jacobian, kkt, context)) {}

QpSolver::~QpSolver() = default;

void QpSolver::reset() { work_->reset(); }

QpStatus QpSolver::solve(const Qp& qp, QpSolution& solution) { return work_->solve(qp, solution); }

}  // namespace keel
