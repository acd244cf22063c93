#include "driver/run.hpp"

#include "subproblem/feasibility/restoration.hpp"

namespace keel {
namespace {

// A method starts again at most so many times after restoration, and kMostTurns times in all.
constexpr int kMostRestorations = 8;
constexpr int kMostTurns = 20;

bool succeeded(Status status) { return status == Status::kSolved || status == Status::kAcceptable; }

bool gave_up(Status status) {
  return status == Status::kStalled || status == Status::kInfeasible ||
         status == Status::kEvaluationFailed;
}

}  // namespace

Runner::Runner(const Environment& environment, Methods& methods, Starter& starter, Scaler& scaler,
               const Judge& judge, UserModel& user, const RowSolver& satisfy, Iterate& w)
    : environment_(environment),
      monitor_(environment.monitor),
      log_(environment.context.log),
      methods_(methods),
      starter_(starter),
      scaler_(scaler),
      judge_(judge),
      user_(user),
      satisfy_(satisfy),
      w_(w) {}

Status Runner::run(const MethodEntry& entry, bool warm, View origin) {
  Statistics& statistics = environment_.context.statistics;
  ++statistics.attempts;
  went_back_at_ = kNaN;
  const std::int64_t first_iteration = statistics.iterations;
  LowerPoint lower(environment_, starter_, judge_, origin);
  Start start{.warm = warm};
  for (int turn = 0, restorations = 0; turn < kMostTurns; ++turn) {
    Status status = run_method(entry, start);
    const bool undefined = status == Status::kEvaluationFailed || user_.gate().failing();
    const Status failure = undefined ? Status::kEvaluationFailed : Status::kStalled;
    const bool rough = status == Status::kAcceptable && !monitor_.verdict().noisy.holds;
    if (gave_up(status) || rough) status = settle(failure);
    if ((gave_up(status) || succeeded(status)) && found_noise(gave_up(status))) {
      start = {.warm = true};
      continue;
    }

    const bool feasible = monitor_.feasible(monitor_.current()) && monitor_.feasible_seen();
    if (gave_up(status) && !feasible && ++restorations <= kMostRestorations) {
      const Feasibility outcome = restore(entry, origin);
      const bool doubtful = outcome == Feasibility::kMinimal || outcome == Feasibility::kStuck ||
                            (outcome == Feasibility::kReduced && restorations > 1);
      proven_ = outcome == Feasibility::kProven ||
                (doubtful && linear_rows_conflict(outcome == Feasibility::kMinimal));
      if ((proven_ || outcome == Feasibility::kMinimal) && !monitor_.feasible_seen())
        return Status::kInfeasible;
      if (outcome == Feasibility::kFinished) status = monitor_.status();
      if (outcome == Feasibility::kFeasible || outcome == Feasibility::kReduced) {
        start = {.warm = true, .restored = true};
        continue;
      }
    }
    if (!succeeded(status)) return status;

    const bool moved = warm || statistics.iterations > first_iteration;
    const LowerPoint::Outcome outcome = lower.seek(!moved || left_a_point_, w_);
    if (outcome == LowerPoint::Outcome::kNone) return status;
    left_a_point_ = true;
    if (outcome == LowerPoint::Outcome::kCycling) break;
    start = {.warm = true};
  }
  return Status::kStalled;
}

Status Runner::run_method(const MethodEntry& entry, const Start& start) {
  if (monitor_.finished_at_start(w_, entry.name)) return monitor_.status();
  Method& method = methods_.get(entry);
  scaler_.begin_run(!method.follows_rescaling());
  monitor_.review = &scaler_;

  // Each change of units follows some iterations, so max_iter bounds this loop.
  Status status = method.solve(w_, start);
  while (status == Status::kRescale) {
    log_.write(KEEL_LOG_ITERATIONS, "The sizes in the model have changed: rescaling.");
    scaler_.apply(w_);
    monitor_.remeasure(w_);
    status = method.solve(w_, {.warm = true, .change = &scaler_.change()});
  }
  monitor_.review = nullptr;
  return status;
}

// Evaluates w again if so.
bool Runner::found_noise(bool stuck) {
  const bool differenced = environment_.model.offers().differences;
  if (!stuck && (!differenced || user_.noise() != nullptr)) return false;
  if (!user_.look_for_noise(starter_.unscaled(w_.x), stuck)) return false;
  log_.write(KEEL_LOG_ITERATIONS, "The model's values are noisy: going on with that in mind.");
  return evaluate(environment_.model, w_);
}

// The run can do no better. Residuals that are made of rounding vary at random, so the best point
// is judged first if it has smaller ones. Leaves the point that passed in w, or else the last.
Status Runner::settle(Status failure) {
  const Record& best = *monitor_.best();
  if (monitor_.feasible_seen() && best.measures.error() < monitor_.measure(w_).error()) {
    Record last;
    environment_.context.reducer.together([&] { last = best; });
    monitor_.record(w_, last);
    if (starter_.return_to_best(w_, false) && monitor_.settle(w_).success())
      return monitor_.verdict().status;
    if (!starter_.return_to({last.point.x, last.point.y}, w_, false)) return failure;
  }
  return monitor_.settle(w_).success() ? monitor_.verdict().status : failure;
}

Feasibility Runner::restore(const MethodEntry& entry, View origin) {
  log_.write(KEEL_LOG_ITERATIONS, entry.name,
             " cannot reach feasibility: minimizing the violation alone.");

  // Where the objective has led the iterates far away, rounding may hide the violation. But going
  // back to the same point a second time would only repeat the iterations.
  const auto far = [](const Measures& measures) { return measures.reach > kFarOut * kFarOut; };
  const double best = monitor_.best()->measures.violation;
  if (!far(monitor_.current()) ||
      (std::exchange(went_back_at_, best) == best && monitor_.current().reach < kLostInRounding)) {
    scaler_.update(w_);
  } else if (far(monitor_.best()->measures) ? !starter_.return_to({origin, {}}, w_)
                                            : !starter_.return_to_best(w_)) {
    return Feasibility::kStuck;
  }
  const Feasibility outcome =
      Restoration(environment_.model, environment_.context, monitor_, environment_.kkt).run(w_);
  if (outcome == Feasibility::kMinimal || outcome == Feasibility::kProven)
    put_back_idle_variables(origin);
  if (outcome == Feasibility::kFeasible || outcome == Feasibility::kReduced) {
    log_.write(KEEL_LOG_ITERATIONS, "The violation has fallen: ", entry.name,
               " goes on from here.");
    scaler_.update(w_);
  }
  return outcome;
}

// Unless w is to `stay`, a conflict moves it to where the violation of those rows is least.
bool Runner::linear_rows_conflict(bool stay) {
  const Model& model = environment_.model;
  const Bounds& bounds = model.bounds();
  const std::span<const Index> linear = model.linear_rows();
  const auto violated = [&](Index i) {
    return relative_violation(w_.c[i], bounds.row_lower[i], bounds.row_upper[i], 1) > kFeasible;
  };
  if (!model.offers().jacobian_matrix || length(linear) == model.m() || monitor_.feasible_seen() ||
      std::ranges::none_of(linear, violated) || std::exchange(linear_rows_tested_, true)) {
    return false;
  }
  log_.write(KEEL_LOG_ITERATIONS, "Testing whether the linear constraints can hold.");
  Record now = *monitor_.best();
  monitor_.record(w_, now);
  Vector x = now.point.x;
  if (satisfy_({linear.begin(), linear.end()}, x) != Status::kInfeasible) return false;
  only_linear_rows_ = !stay && starter_.return_to({x, {}}, w_);
  if (stay || only_linear_rows_) return true;
  starter_.return_to({now.point.x, {}}, w_);
  return false;
}

// A variable that is in no row has no part in the violation, whatever the barrier has done to it.
void Runner::put_back_idle_variables(View origin) {
  Model& model = environment_.model;
  if (!model.offers().jacobian_matrix) return;
  const Units& units = monitor_.units();
  const std::vector<Index>& starts = model.jacobian_pattern().starts;
  Iterate back = w_;
  for (Index j = 0; j < model.n(); ++j) {
    if (starts[j] < starts[j + 1] || units.fixed(j)) continue;
    back.x[j] = project(origin[j] * units.scaling.variables[j], model.bounds().lower[j],
                        model.bounds().upper[j]);
  }
  if (back.x != w_.x && evaluate(model, back)) w_ = back;
}

}  // namespace keel
