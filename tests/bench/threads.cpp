// The factorization of a 3D problem's KKT matrix on one thread and on two.
#include <cstdio>

#include "bench/kkt_model.hpp"
#include "bench/measure.hpp"
#include "problems/problems.hpp"

namespace keel::bench {
namespace {

constexpr int kRepeats = 7;  // the fastest counts

struct Timing {
  double seconds = kInfinity;
  Vector solution;
  bool right = true;
};

Timing time_factorization(KktModel& model, int threads) {
  KktSolver& solver = model.solver();
  solver.set_threads(threads);
  Timing timing;
  for (int k = 0; k < kRepeats; ++k) {
    const Stopwatch watch;
    timing.right = solver.factor(model.matrix()) == Inertia::kCorrect && timing.right;
    timing.seconds = std::min(timing.seconds, watch.seconds());
  }
  timing.solution.resize(model.order());
  timing.right = timing.right && solver.solve(Vector(model.order(), 1), timing.solution) <= 1e-10;
  return timing;
}

bool run(const Settings& settings) {
  std::printf("%6s%10s%10s%12s%12s%10s  %s\n", "side", "order", "flops", "1 thread", "2 threads",
              "speed-up", "solutions");
  bool right = true;
  for (const Index side : settings.quick ? std::vector{10, 14} : std::vector{16, 22, 28, 34}) {
    KktModel model(test::pde_control(3, side));
    const Timing one = time_factorization(model, 1);
    const Timing two = time_factorization(model, 2);
    const bool same = one.right && two.right && one.solution == two.solution;
    std::printf("%6d%10d%10.2g%10.4f s%10.4f s%10.2f  %s\n", side, model.order(),
                model.solver().factor_flops(), one.seconds, two.seconds, one.seconds / two.seconds,
                same ? "identical" : "WRONG");
    right = right && same;
  }
  return right;
}

const Mode kThreads("threads", "factorization of a 3D control problem with threads=1 and 2", run);

}  // namespace
}  // namespace keel::bench
