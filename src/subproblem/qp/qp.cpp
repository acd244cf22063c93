// The active-set iteration runs first, from the caller's guess. When it stops making progress, an
// interior-point method finds a better guess, which the active-set iteration confirms.
#include "subproblem/qp/qp.hpp"

#include "subproblem/qp/active_set.hpp"
#include "subproblem/qp/interior.hpp"

namespace keel {
namespace {

// An interior-point solve costs about this many factorizations.
constexpr int kMostFaces = 12;

// Active sets in a row that may fail to cut the number of changes to this share of its least
// (Judice and Pires 1994). If the changes grow to more than a few, the iteration ends at once.
constexpr int kPatience = 3;
constexpr double kProgress = 0.8;

constexpr int kMostInteriorSteps = 80;

// After a failure of both iterations the shift is raised, which makes the problem easier.
constexpr int kMostFailures = 4;

// An interior iterate is worth confirming once its errors have fallen by the first factor, and
// again after each further fall by the second.
constexpr double kFirstCrossover = 1e-4;
constexpr double kNextCrossover = 1e-2;
constexpr int kCrossoverFaces = 3;

// While its guess still changes in many places, the errors must fall by this factor more.
constexpr Index kFewChanges = 10;
constexpr double kUnsettled = 1e-4;

// Keeps the interior iterate's choice among nearly equivalent steps and multipliers, whose signs
// are right (Mehrotra and Ye 1993).
constexpr double kCrossoverProximity = 1e-11;

// Steps of the continuation to smaller shifts, their factor, and the active sets each may try.
constexpr int kMostFollowed = 16;
constexpr double kFollowFactor = 4;
constexpr int kFollowFaces = 5;

constexpr Index kNoCount = std::numeric_limits<Index>::max();

}  // namespace

class QpSolver::Work {
 public:
  Work(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt, Context& context)
      : log_(context.log),
        kkt_(hessian, jacobian, kkt, context),
        newton_(kkt_),
        interior_(kkt_),
        spare_(jacobian.columns, jacobian.rows) {}

  void reset() { kkt_.reset(); }

  QpStatus solve(const Qp& qp, QpSolution& point) {
    kkt_.set_shift(0);
    faces_ = 0;
    for (int failures = 0; failures < kMostFailures;) {
      if (!iterate_active_sets(qp, point) && !iterate_interior(qp, failures == 0, point)) {
        ++failures;
        log_.detail("QP: not solved with shift ", kkt_.shift());
      } else if (newton_.descends(qp, point)) {
        point.shift = kkt_.shift();
        if (point.shift > 0 && faces_ != 1) lower_shift(qp, point);
        ActiveSetNewton::clip(qp, point);
        return accurate_ ? QpStatus::kSolved : QpStatus::kInexact;
      }
      if (!kkt_.raise_shift()) break;
    }
    return QpStatus::kFailed;
  }

  bool correct(const Qp& qp, QpSolution& point) {
    kkt_.set_shift(point.shift);
    newton_.set_face(qp, 0, point);
    if (!kkt_.try_factor(qp)) return false;
    newton_.solve_face(qp, point);
    ActiveSetNewton::clip(qp, point);
    return true;
  }

 private:
  using Outcome = ActiveSetNewton::Outcome;

  // What an earlier set left in the point may be huge, and would cancel badly.
  void start_face(const Qp& qp, QpSolution& point) {
    fill(point.step, 0);
    copy(qp.estimate, point.y);
    newton_.set_face(qp, 0, point);
  }

  // An inaccurate solution on a set that seems right is refined once, with the same factor.
  Outcome finish_face(const Qp& qp, QpSolution& point) {
    ++faces_;
    newton_.solve_face(qp, point);
    Outcome outcome = newton_.revise(qp, point);
    if (outcome.changes == 0 && !outcome.optimal()) {
      newton_.solve_face(qp, point);
      outcome = newton_.revise(qp, point);
    }
    log_.detail("QP: active set with ", outcome.changes, " changes, shift ", kkt_.shift());
    return outcome;
  }

  bool iterate_active_sets(const Qp& qp, QpSolution& point) {
    ActiveSetNewton::admit(qp, point);
    Index fewest = kNoCount;
    for (int faces = 0, idle = 0; faces < kMostFaces && idle < kPatience; ++faces) {
      start_face(qp, point);
      if (!kkt_.factor(qp)) return false;
      const Outcome outcome = finish_face(qp, point);
      if (outcome.changes == 0) {
        accurate_ = outcome.consistent;
        if (outcome.stationary) return true;
        // With no curvature along a free direction of descent, the equations have no solution.
        if (!kkt_.raise_shift()) return false;
        continue;
      }
      if (outcome.changes > std::max(fewest, kFewChanges)) return false;
      idle = outcome.changes < kProgress * fewest ? 0 : idle + 1;
      fewest = std::min(fewest, outcome.changes);
    }
    return false;
  }

  bool iterate_interior(const Qp& qp, bool warm, QpSolution& point) {
    accurate_ = true;
    if (!interior_.start(qp, warm)) return false;
    double due = kFirstCrossover;
    for (int k = 0; k < kMostInteriorSteps && interior_.advance(qp); ++k) {
      log_.detail("QP: interior step to ", interior_.reduction(), " with ", interior_.changes(),
                  " changes, shift ", kkt_.shift());
      const double allowance = interior_.changes() <= kFewChanges ? 1 : kUnsettled;
      if (interior_.reduction() > allowance * due) continue;
      due = kNextCrossover * interior_.reduction();
      if (cross_over(qp, point) || accept_interior(qp, point)) return true;
    }
    return cross_over(qp, point) || accept_interior(qp, point);
  }

  bool cross_over(const Qp& qp, QpSolution& point) {
    interior_.guess(qp, point);
    ActiveSetNewton::admit(qp, point);
    Index previous = kNoCount;
    for (int faces = 0; faces < kCrossoverFaces; ++faces) {
      newton_.set_face(qp, kCrossoverProximity, point);
      if (!kkt_.try_factor(qp)) return false;
      const Outcome outcome = finish_face(qp, point);
      if (outcome.optimal()) return true;
      if (outcome.changes >= previous) return false;
      previous = outcome.changes;
    }
    return false;
  }

  // The equations of a very degenerate set may be too ill-conditioned to solve, while the interior
  // iterate, moved onto that set, already satisfies them.
  bool accept_interior(const Qp& qp, QpSolution& point) {
    interior_.guess(qp, point);
    ActiveSetNewton::admit(qp, point);
    newton_.set_face(qp, 0, point);
    return newton_.revise(qp, point).optimal();
  }

  // The shift may have been needed only by sets that were tried on the way, and would then shorten
  // the step for nothing. Follows the solution to smaller shifts for as long as that is easy.
  // Once the set stays the same, only no shift at all is still worth a try.
  void lower_shift(const Qp& qp, QpSolution& point) {
    if (follow(qp, 0, 1, point)) return;
    for (int k = 0; k < kMostFollowed; ++k) {
      const int before = faces_;
      if (!follow(qp, point.shift / kFollowFactor, kFollowFaces, point)) return;
      kkt_.remember(point.shift);
      if (faces_ > before + 1) continue;
      follow(qp, 0, 1, point);
      return;
    }
  }

  bool follow(const Qp& qp, double shift, int most_faces, QpSolution& point) {
    spare_ = point;
    spare_.shift = shift;
    kkt_.set_shift(shift);
    Index previous = kNoCount;
    for (int faces = 0; faces < most_faces; ++faces) {
      start_face(qp, spare_);
      if (!kkt_.try_factor(qp)) return false;
      const Outcome outcome = finish_face(qp, spare_);
      if (outcome.changes > previous) return false;
      previous = outcome.changes;
      if (outcome.changes > 0) continue;
      if (!outcome.optimal() || !newton_.descends(qp, spare_)) return false;
      point = spare_;
      accurate_ = true;
      return true;
    }
    return false;
  }

  const Log& log_;
  ConvexKkt kkt_;
  ActiveSetNewton newton_;
  InteriorQp interior_;
  QpSolution spare_;
  int faces_ = 0;
  bool accurate_ = false;
};

QpSolver::QpSolver(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt,
                   Context& context)
    : work_(std::make_unique<Work>(hessian, jacobian, kkt, context)) {}

QpSolver::~QpSolver() = default;

void QpSolver::reset() { work_->reset(); }

QpStatus QpSolver::solve(const Qp& qp, QpSolution& solution) { return work_->solve(qp, solution); }

bool QpSolver::correct(const Qp& qp, QpSolution& solution) { return work_->correct(qp, solution); }

}  // namespace keel
