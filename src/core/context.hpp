// What every layer of one handle shares: options, statistics, log, reductions and the clock.
#pragma once

#include <array>
#include <atomic>

#include "core/log.hpp"
#include "core/option.hpp"
#include "core/statistics.hpp"
#include "core/status.hpp"
#include "linalg/factor_control.hpp"
#include "linalg/reducer.hpp"

namespace keel {

// Seconds on a steady clock.
double now();

class Context final : public FactorControl {
 public:
  Options options;
  Statistics statistics;
  Statistics earlier_starts;  // while a later start of a search runs, and `statistics` are its own
  Log log;
  Reducer reducer;
  std::array<std::int64_t, kKernelCount> factorizations_by_kernel{};
  std::array<double, kKktTaskCount> kkt_seconds{};

  // Ends the solve when a callback returns, or within a factorization. Set from any thread.
  std::atomic<bool> stop_requested = false;
  bool stopping() const { return stop_requested || (whole_ != nullptr && whole_->stop_requested); }

  // From the options max_iter and threads, which a search shares out among its starts.
  std::int64_t iteration_limit = 0;
  int threads = 1;

  // At some iterate of this solve.
  bool hessian_undefined = false;
  bool hessian_defined = false;

  std::int64_t slow_products = 0;  // the most Jacobian products of one iteration, if very many

  // Clears the statistics and starts the clock.
  void begin_solve();

  // Makes this the context of another thread, which shares the deadline and the stop of `whole`.
  void begin_part_of(const Context& whole);

  void lift_time_limit() { deadline_ = kInfinity; }
  double elapsed() const { return now() - began_; }
  bool past_deadline(double time) const { return time >= deadline_; }

  // Throws Interrupt once max_wall_time has passed. Evaluations and the monitor check by
  // themselves; an inner loop that runs long without either calls this. Collective.
  void check_time() const;

  Factorization factorization() const override;
  void count(Kernel kernel) override { ++factorizations_by_kernel[static_cast<int>(kernel)]; }
  void add_seconds(KktTask task, double seconds) override {
    kkt_seconds[static_cast<int>(task)] += seconds;
  }

  // Throws Interrupt at the time limit or on a request to stop. Not collective.
  void check_interrupt() const override;

 private:
  const Context* whole_ = nullptr;
  double began_ = 0;
  double deadline_ = kInfinity;
};

}  // namespace keel
