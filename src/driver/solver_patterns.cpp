// The part of a solve that finds patterns by probing, and checks them where the solve ends.
#include "core/common_options.hpp"
#include "driver/solver.hpp"
#include "model/pattern_search.hpp"

namespace keel {
namespace {

// A solve goes on with mended patterns at most so many times.
constexpr int kMostMendings = 5;

}  // namespace

// Returns the ending if the search is interrupted. Variables that a reformulation has added are
// probed around zero.
std::optional<Status> Solver::find_patterns(const Plan& plan, View start) {
  const Problem& solved = pipeline_->solved_problem();
  analysis.forget_structure();
  pipeline_->use_patterns({});
  if (plan.crossed || plan.all_fixed) return std::nullopt;
  Vector x(start.begin(), start.end());
  x.resize(solved.n);
  try {
    pipeline_->use_patterns(search_patterns(solved, {plan.patterns}, x, false, context));
    return std::nullopt;
  } catch (const Interrupt& interrupt) {
    return interrupt.status;
  }
}

// Says whether a pattern lacked something, so that the result has changed. No ending stands that
// was found with such a pattern.
bool Solver::check_patterns(View start) {
  bool mended = false;
  for (int count = 1; count <= kMostMendings + 1; ++count) {
    Status unchecked = Status::kStalled;
    try {
      if (!mend_patterns(count >= kMostMendings)) return mended;
    } catch (const Interrupt& interrupt) {
      unchecked = interrupt.status;
    }
    mended = true;
    const Plan plan = make_plan(pipeline_->solved_problem(), context, false);
    prepare(plan);
    if (count > kMostMendings || unchecked != Status::kStalled) {
      next_->status = unchecked;
      hand_to_analysis();
      message = text(unchecked == Status::kStalled ? "Stalled" : "Cut short",
                     ": the patterns that probing found could not be confirmed at the last point, "
                     "so it may not be a solution. Give the patterns, or solve again from here.");
      break;
    }
    context.log.write(KEEL_LOG_ITERATIONS, "A pattern lacked entries: going on with them.");
    const Vector x = next_->x;
    solve_locally(plan, {x, {}}, x);
    keep_for_resuming(start, false);
  }
  return true;
}

// Probes again where that was asked for, or where a Hessian by differences has disagreed with its
// pattern. If that explains nothing, or for the `last` time, hessian=auto goes over to L-BFGS.
bool Solver::mend_patterns(bool last) {
  const Problem& solved = pipeline_->solved_problem();
  const Vector& missed_at = pipeline_->local().user().pattern_missed_at;
  const bool missed = !missed_at.empty() && !next_->cut_short();
  const bool asked = context.options.flag(option::kFindPatterns) && next_->evaluated &&
                     !next_->cut_short() && solved.found.request != PatternRequest();
  if (!missed && !asked) return false;
  const View x = missed ? missed_at : pipeline_->settle(*next_).x;
  FoundPatterns found = search_patterns(solved, solved.found, x, true, context);
  const bool same =
      found.jacobian == solved.found.jacobian && found.hessian == solved.found.hessian;
  if (same && !missed) return false;
  found.doubt_hessian = solved.found.doubt_hessian && !same && !last;
  if (!found.doubt_hessian && found.request.hessian == PatternRequest::Hessian::kIfCheap)
    found.hessian.reset();
  analysis.forget_structure();
  pipeline_->use_patterns(std::move(found));
  return true;
}

}  // namespace keel
