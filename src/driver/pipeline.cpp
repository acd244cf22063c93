#include "driver/pipeline.hpp"

#include "core/common_options.hpp"
#include "driver/method_table.hpp"
#include "transform/fit/fit.hpp"
#include "transform/kinks/kink_problem.hpp"
#include "transform/kinks/one_norm.hpp"
#include "transform/pairs/pair_problem.hpp"

namespace keel {
namespace {

// Each returns null, quickly and with no allocation, for a problem that does not need it. The first
// is offered the user's problem, and each other one the last that was derived.
using Maker = std::unique_ptr<Reformulation> (*)(const Problem&, Context&);
constexpr Maker kMakers[] = {reformulate_kinks, reformulate_residuals, reformulate_one_norm,
                             reformulate_pairs};

// Rewritten kinks bring bounds. A method that was asked for and takes none gets the model as it is.
bool applies(Maker maker, const Options& options) {
  if (maker != reformulate_kinks || options.integer(option::kMethod) == 0) return true;
  const MethodEntry& method =
      *find_method(format_option(option::kMethod, options[option::kMethod]));
  return method.takes_inequalities &&
         (method.equations_only == nullptr || method.equations_only(options) == nullptr);
}

// The plan's first cold attempt alone, but from a warm start if that is given.
Plan single_attempt(const Plan& plan, bool warm) {
  Attempt attempt = plan.cold_attempt().attempts()[0];
  if (warm) attempt.from = Attempt::From::kWarm;
  attempt.reason = "it goes on from the last round";
  Plan single;
  single.offers = plan.offers;
  single.constrained = plan.constrained;
  single.all_fixed = plan.all_fixed;
  single.add(attempt);
  return warm ? single : plan.cold_attempt();
}

void copy_leading(View from, Span to) { std::ranges::copy(from.first(to.size()), to.begin()); }

// Gives a result room for that of the derived problem.
Result& derived_part(Result& result, const Problem& derived) {
  if (result.derived.empty() || !result.derived[0].fits(derived)) {
    result.derived.clear();
    result.derived.emplace_back(derived);
  }
  return result.derived[0];
}

}  // namespace

// One reformulation, and the means by which it solves its derived problem.
struct Pipeline::Layer final : Rounds {
  Layer(Pipeline& owner, Maker made_by, std::unique_ptr<Reformulation> made)
      : pipeline(owner),
        level(owner.layers_.size()),
        maker(made_by),
        reformulation(std::move(made)),
        x(problem().n),
        y(problem().m),
        cold(problem().n) {}

  const Problem& problem() const { return reformulation->problem(); }

  void solve(const Round& round, Result& out) override {
    pipeline.solve_from(level + 1, round, out);
  }
  std::string& message() override { return pipeline.message_; }
  void forget_scaling() override { pipeline.forget_scaling(); }

  void solve_aside(const Problem& other, View start, Result& out) override {
    Context& context = pipeline.context_;
    Plan plan = make_plan(other, context, false);
    plan.check_derivatives = false;
    LocalSolver solver(other, plan, context);
    solver.prepare(plan);
    solver.run(plan, {start, {}}, start, out);
    if (out.cut_short()) throw Interrupt{out.status};
  }

  void lift(View given, Span lifted) const {
    fill(lifted, 0);
    std::ranges::copy(given, lifted.begin());
    project(lifted, problem().bounds.lower, problem().bounds.upper);
    reformulation->complete_start(lifted);
  }

  // The round for the derived problem. Added variables and multipliers are those of the previous
  // result, as far as the others are.
  Round derive(const Round& round) {
    const Result* const previous = round.warm ? round.previous : nullptr;
    const bool kept =
        previous != nullptr && !previous->derived.empty() && previous->derived[0].fits(problem());
    Round derived{.x = x, .warm = round.warm, .cold = cold, .brief = round.brief};
    if (kept) derived.previous = previous->derived.data();
    lift(round.warm ? round.cold : round.x, cold);
    if (kept && std::ranges::equal(round.x, previous->x)) {
      x = derived.previous->x;
    } else if (round.warm) {
      lift(round.x, x);
    } else {
      x = cold;
    }
    if (!round.warm || (round.y.empty() && reformulation->original().m > 0)) return derived;
    if (kept && std::ranges::equal(round.y, previous->y)) {
      y = derived.previous->y;
    } else {
      fill(y, 0);
      std::ranges::copy(round.y, y.begin());
      reformulation->complete_multipliers(x, y);
    }
    derived.y = y;
    return derived;
  }

  void take_back(Result& original) const {
    const Result& derived = original.derived[0];
    for (const auto part : {&Result::x, &Result::y, &Result::z, &Result::c, &Result::typical})
      copy_leading(derived.*part, original.*part);
    original.take_figures(derived);
    if (derived.evaluated) reformulation->correct(derived, original);
  }

  Pipeline& pipeline;
  std::size_t level;
  Maker maker;
  std::unique_ptr<Reformulation> reformulation;
  Vector x, y, cold;
  std::optional<Result> result;
};

Pipeline::Pipeline(const Problem& problem, Context& context)
    : problem_(problem), context_(context) {}

Pipeline::~Pipeline() = default;

const Problem& Pipeline::solved_problem() const {
  return layers_.empty() ? problem_ : layers_.back()->problem();
}

void Pipeline::reformulate(const std::function<void()>& discarding) {
  restore_idle();
  std::size_t level = 0;
  const auto discard_the_rest = [&] {
    discarding();
    local_.reset();
    iterate_.reset();
    while (layers_.size() > level) layers_.pop_back();
  };
  const auto refreshed = [](Reformulation& reformulation) {
    reformulation.carry_over();
    return reformulation.refresh();
  };
  for (const Maker maker : kMakers) {
    const bool wanted = applies(maker, context_.options);
    if (level < layers_.size() && layers_[level]->maker == maker) {
      if (wanted && refreshed(*layers_[level]->reformulation)) {
        ++level;
        continue;
      }
      discard_the_rest();
    }
    if (!wanted) continue;
    auto made = maker(level == 0 ? problem_ : layers_[level - 1]->problem(), context_);
    if (!made) continue;
    discard_the_rest();
    refreshed(*made);
    layers_.push_back(std::make_unique<Layer>(*this, maker, std::move(made)));
    ++level;
  }
}

void Pipeline::use_patterns(FoundPatterns patterns) {
  local_.reset();
  solved_problem().found = std::move(patterns);
}

void Pipeline::prepare(const Plan& plan) {
  if (local_ && !local_->serves(plan)) local_.reset();
  if (!local_) local_ = std::make_unique<LocalSolver>(solved_problem(), plan, context_);
  if (reformulated() && !iterate_) iterate_.emplace(solved_problem());
  enough_ = nullptr;
  local_->observer = [this] { return observe(); };
  local_->prepare(plan);
}

// Pairs take warm rounds, for which the methods keep what earlier runs have learnt.
void Pipeline::prepare_afresh(const Plan& plan) {
  if (reformulated() && layers_.back()->maker == reformulate_pairs)
    local_ = std::make_unique<LocalSolver>(solved_problem(), plan, context_);
  prepare(plan);
}

bool Pipeline::observe() {
  if (!observer()) return false;
  if (enough_ == nullptr || local_->in_part() || !local_->take_shown(*iterate_)) return true;
  iterate_->take_figures(context_.statistics);
  had_enough_ = (*enough_)(*iterate_);
  return !had_enough_;
}

void Pipeline::run(const Plan& plan, const StartPoint& warm, const Result* previous, View cold,
                   Result& result) {
  if (!reformulated()) {
    result.derived.clear();
    return local_->run(plan, warm, cold, result);
  }
  restore_idle();
  if (layers_.back()->maker == reformulate_pairs) {  // settle() may have left it on a branch
    layers_.back()->reformulation->carry_over();
    layers_.back()->reformulation->refresh();
  }
  single_attempts_ = plan.attempts().size() == 1;
  check_derivatives_ = plan.check_derivatives;
  const bool is_warm = plan.attempts()[0].warm();
  try {
    solve_from(0, {warm.x, warm.y, is_warm, cold, previous}, result);
  } catch (const Interrupt& interrupt) {
    result.derived.clear();
    result.take_unevaluated(problem_.bounds, warm.x);
    result.status = interrupt.status;
    local_->prepare(plan);
    local_->write_message(plan, result.status, "", message_);
  }
}

// The iteration callback may write into `result` meanwhile, so each level works in a result of its
// own until it has finished.
void Pipeline::solve_from(std::size_t level, const Round& round, Result& result) {
  if (level == layers_.size()) return run_methods(round, result);
  Layer& layer = *layers_[level];
  if (!layer.result) layer.result.emplace(layer.problem());
  layer.reformulation->solve(layer, layer.derive(round), *layer.result);
  derived_part(result, layer.problem()) = *layer.result;
  layer.take_back(result);
}

void Pipeline::run_methods(const Round& round, Result& result) {
  Plan plan = make_plan(solved_problem(), context_, round.warm);
  if (round.brief || (single_attempts_ && !round.warm)) plan = single_attempt(plan, round.warm);
  plan.check_derivatives = std::exchange(check_derivatives_, false);
  x_.assign(round.x.begin(), round.x.end());
  y_.assign(round.y.begin(), round.y.end());
  cold_ = x_;
  if (round.warm && !round.cold.empty()) copy(round.cold, cold_);
  enough_ = round.enough;
  had_enough_ = false;
  local_->prepare(plan);
  local_->run(plan, {x_, y_}, cold_, result);
  enough_ = nullptr;
  if (had_enough_) {
    iterate_->typical = result.typical;
    result = *iterate_;
    result.status = Status::kAcceptable;
  } else {
    local_->write_message(plan, result.status, "", message_);
  }
}

void Pipeline::write_message(const Plan& plan, Status status, std::string conflict,
                             std::string& message) {
  if (!reformulated()) return local_->write_message(plan, status, std::move(conflict), message);
  message = message_;
  if (!conflict.empty()) message.append(" ").append(conflict);
}

Result& Pipeline::innermost(Result& result) const {
  Result* part = &result;
  for (const auto& layer : layers_) part = &derived_part(*part, layer->problem());
  return *part;
}

void Pipeline::map_back(std::size_t level, Result& result) {
  if (level == layers_.size()) return;
  map_back(level + 1, result.derived[0]);
  layers_[level]->take_back(result);
}

bool Pipeline::take_shown(Result& out) {
  if (!local_) return false;
  Result& shown = innermost(out);
  if (!local_->take_shown(shown)) return false;
  if (!reformulated()) return true;
  shown.take_figures(context_.statistics);
  map_back(0, out);
  return true;
}

void Pipeline::take_last_iterate(Result& out) {
  local_->take_last_iterate(innermost(out));
  map_back(0, out);
}

void Pipeline::forget_scaling() {
  if (local_) local_->forget_scaling();
}

const Result& Pipeline::settle(Result& result) {
  if (!reformulated()) return result;
  restore_idle();
  innermost(result);
  Result* part = &result;
  for (const auto& layer : layers_) {
    part = part->derived.data();
    part->status = result.status;
    part->evaluated = part->evaluated && result.evaluated;
    if (part->evaluated) layer->reformulation->settle(*part);
    if (part->evaluated && part->solved()) layer->reformulation->list_idle(*part, idle_);
  }
  Bounds& bounds = layers_.back()->reformulation->bounds();
  for (Idle& idle : idle_) {
    const Index k = idle.index;
    idle.lower = std::exchange((idle.row ? bounds.row_lower : bounds.lower)[k],
                               idle.row ? -kInfinity : part->x[k]);
    idle.upper = std::exchange((idle.row ? bounds.row_upper : bounds.upper)[k],
                               idle.row ? kInfinity : part->x[k]);
  }
  return *part;
}

void Pipeline::restore_idle() {
  for (const Idle& idle : idle_) {
    Bounds& bounds = layers_.back()->reformulation->bounds();
    (idle.row ? bounds.row_lower : bounds.lower)[idle.index] = idle.lower;
    (idle.row ? bounds.row_upper : bounds.upper)[idle.index] = idle.upper;
  }
  idle_.clear();
}

}  // namespace keel
