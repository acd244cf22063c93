#include "core/context.hpp"

#include <chrono>

#include "core/common_options.hpp"

namespace keel {

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void Context::begin_solve() {
  statistics = {};
  factorizations_by_kernel = {};
  kkt_seconds = {};
  hessian_undefined = hessian_defined = false;
  slow_products = 0;
  iteration_limit = options.integer(option::kMaxIter);
  threads = options.integer(option::kThreads);
  reducer.reset_count();
  log.set_level(reducer.rank() == 0 ? options.integer(option::kPrintLevel) : 0);
  began_ = now();
  deadline_ = began_ + reducer.min(options[option::kMaxWallTime]);
}

void Context::begin_part_of(const Context& whole) {
  whole_ = &whole;
  deadline_ = whole.deadline_;
}

void Context::check_time() const {
  if (deadline_ == kInfinity) return;
  if (reducer.any(past_deadline(now()))) throw Interrupt{Status::kTimeLimit};
}

Factorization Context::factorization() const {
  return options.choice<Factorization>(option::kFactorization);
}

void Context::check_interrupt() const {
  if (stopping()) throw Interrupt{Status::kStopped};
  if (deadline_ < kInfinity && past_deadline(now())) throw Interrupt{Status::kTimeLimit};
}

}  // namespace keel
